/** Splits an HTTP file into its requests, in the syntax of VS Code's REST Client and JetBrains' HTTP client. */

import { UnreadableSourceError } from "../../core/contract/jsonOrYaml.js"
import { splitLines } from "../../core/text/file.js"
import type { Declaration } from "../collection/declarations.js"
import type { Loss } from "../model.js"

export interface Handler {
  readonly phase: "before" | "after"
  /** A handler has either inline `code` or the `file` that contains the code. */
  readonly code?: string
  readonly file?: string
}

export interface RequestBlock {
  /** The text after the block's `###`. */
  readonly title: string
  readonly comments: Array<string>
  /** The tags in the block's comments, such as `# @name login`. */
  readonly tags: Map<string, string>
  /** The block's `@name = value` lines. */
  readonly variables: Array<Declaration>
  method?: string
  /** A block without a URL holds only comments and variables. */
  url?: string
  readonly headers: Array<string>
  readonly body: Array<string>
  readonly handlers: Array<Handler>
  readonly losses: Array<Loss>
}

export const FOREIGN_CHECK = "check"

export const COMMENT = /^\s*(?:#+|\/\/)\s?(.*)$/
const VARIABLE = /^\s*@([^\s=]+)\s*=\s*(.*?)\s*$/
const TAG = /^\s*@([\w-]+)(?:\s*=\s*|\s+|$)(.*?)\s*$/
/** Matches a blank line, a comment or a variable. */
export const NO_CONTENT = /^\s*($|#|\/\/|@[^\s=]+\s*=)/
const METHODS = "GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS|CONNECT|TRACE"
const WITH_METHOD = new RegExp(`^(${METHODS.toLowerCase()}|[A-Z][A-Z-]+)\\s+(.*)$`)
const VERSION = /(^|\s)HTTP\/[\d.]+(\s*\(Prior Knowledge\))?$/i

export const REQUEST_LINE = new RegExp(`^\\s*((${METHODS}|GRAPHQL)\\s+(\\S*[/.:]|localhost|\\{\\{)|https?://)`)

/** Moves a script at the start of `lines` to the block, and tells whether there was such a script. */
const takeHandler = (lines: Array<string>, sign: "<" | ">", { handlers }: RequestBlock): boolean => {
  const [, inline, file] = new RegExp(`^${sign}\\s*(?:\\{%(.*)|\\s(\\S.*\\.js)\\s*)$`).exec(lines[0] ?? "") ?? []
  if (inline === undefined && file === undefined) return false
  lines.shift()
  const code = [inline ?? "%}"]
  while (!/%\}\s*$/.test(code.at(-1) ?? "")) {
    if (lines.length === 0) throw new UnreadableSourceError(`a script that opens with ${sign} {% has no closing %}`)
    code.push(lines.shift() ?? "")
  }
  const script = file === undefined ? { code: code.join("\n").replace(/%\}\s*$/, "") } : { file }
  handlers.push({ phase: sign === ">" ? "after" : "before", ...script })
  return true
}

/** Adds a variable, a tag or a comment to the block. The result is false for the line that starts the request. */
const readPreambleLine = (line: string, block: RequestBlock): boolean => {
  const [comment, variable] = [COMMENT.exec(line)?.[1], VARIABLE.exec(line)]
  const tag = TAG.exec(comment ?? "")
  if (variable) block.variables.push({ name: variable[1] ?? "", value: variable[2] ?? "" })
  else if (tag) block.tags.set(tag[1] ?? "", tag[2] ?? "")
  else if (comment !== undefined) block.comments.push(comment)
  else return line.trim() === ""
  return true
}

const readPreamble = (lines: Array<string>, block: RequestBlock): void => {
  while (lines.length > 0) {
    if (takeHandler(lines, "<", block)) continue
    if (!readPreambleLine(lines[0] ?? "", block)) return
    lines.shift()
  }
}

const CONTINUED_URL = /^\s*[?&](?!\? )|^\s+([/#]\S|\{\{[^}]*\}\}(?!:)|HTTP\/\d)|^\s+[^\s:]*=/
const COMMENTED_QUERY = /^\s*(#|\/\/)\s*(?=[?&])/

const readHead = (lines: Array<string>, block: RequestBlock): void => {
  const parts = [lines.shift()?.trim() ?? ""]
  while (CONTINUED_URL.test(lines[0] ?? "") || COMMENTED_QUERY.test(lines[0] ?? "")) {
    const line = lines.shift() ?? ""
    if (COMMENTED_QUERY.test(line)) block.comments.push(line.trim().replace(COMMENTED_QUERY, "Left out of the query: "))
    else parts.push(line.trim())
  }
  const line = parts.map((part) => part.replace(VERSION, "").trim()).join("")
  const [, method = "GET", url = line] = WITH_METHOD.exec(line) ?? []
  Object.assign(block, { method: method.toUpperCase(), url })
  while (lines.length > 0 && !/^\s*$|^(>|<>|\?\? )/.test(lines[0] ?? "")) block.headers.push(lines.shift() ?? "")
}

const lossAt = (line: string): Loss | undefined => {
  if (/^>>!?\s+\S+$/.test(line)) return { kind: "setting", text: `saving the response: ${line}. Use -o` }
  if (line.startsWith("?? ")) return { kind: FOREIGN_CHECK, text: `httpYac's check ${line}` }
  return /^<>\s/.test(line) ? { kind: "saved response", text: `the saved response ${line.slice(2).trim()}` } : undefined
}

const readRest = (lines: Array<string>, block: RequestBlock): void => {
  while (lines.length > 0) {
    if (takeHandler(lines, ">", block)) continue
    const line = lines.shift() ?? ""
    const loss = lossAt(line)
    if (loss) block.losses.push(loss)
    else block.body.push(line)
  }
  // Blank lines, comments and variables at the end of a block are not part of the body.
  while (block.body.length > 0 && NO_CONTENT.test(block.body.at(-1) ?? "")) {
    const [, name, value = ""] = VARIABLE.exec(block.body.pop() ?? "") ?? []
    if (name) block.variables.push({ name, value })
  }
  while (block.body[0]?.trim() === "") block.body.shift()
}

export const parseBlocks = (text: string): Array<RequestBlock> => {
  const groups: Array<{ readonly title: string; readonly lines: Array<string> }> = [{ title: "", lines: [] }]
  for (const line of splitLines(text)) {
    if (line.startsWith("###")) groups.push({ title: line.replace(/^#+|#+\s*$/g, "").trim(), lines: [] })
    else groups.at(-1)?.lines.push(line)
  }
  return groups.map(({ title, lines }) => {
    const block: RequestBlock = {
      title,
      comments: [],
      tags: new Map(),
      variables: [],
      headers: [],
      body: [],
      handlers: [],
      losses: [],
    }
    readPreamble(lines, block)
    if (lines.length > 0) readHead(lines, block)
    readRest(lines, block)
    return block
  })
}
