/** `.env` files. dotenv reads the plain entries; this adds line numbers, JSON escapes and warnings. */

import { parse } from "dotenv"
import type { Finding, Findings } from "../diagnostics/finding.js"
import type { Variable } from "../expand/variables.js"
import { hasRawBytes, splitLines } from "../text/bytes.js"

const ASSIGNMENT = /^\s*(?:export\s+)?([\w.-]+)\s*(?:=|:(?=\s))\s*/
const JSON_ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/g

interface Quoted {
  readonly value: string
  readonly lastIndex: number
}

/** Reads a quoted value that opens at `column` of `lines[index]` and may go on for more lines. */
const readQuoted = (lines: ReadonlyArray<string>, index: number, column: number): Quoted | undefined => {
  const quote = lines[index]?.[column]
  const inside: Array<string> = []
  for (let lastIndex = index; lastIndex < lines.length; lastIndex++) {
    const line = (lines[lastIndex] ?? "").slice(lastIndex === index ? column + 1 : 0)
    let end = 0
    while (end < line.length && line[end] !== quote) end += quote === '"' && line[end] === "\\" ? 2 : 1
    inside.push(line.slice(0, end))
    if (end >= line.length) continue
    if (!/^\s*(#|$)/.test(line.slice(end + 1))) return undefined
    const raw = inside.join("\n")
    return { lastIndex, value: quote === '"' ? raw.replace(JSON_ESCAPE, (code) => JSON.parse(`"${code}"`)) : raw }
  }
  return undefined
}

/** The variables of one file. Its warnings show no context, since every line may hold a secret. */
export const parseEnvFile = (file: string, text: string, findings: Findings): Map<string, Variable> => {
  const variables = new Map<string, Variable>()
  const lines = splitLines(text)
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? ""
    if (/^\s*(#|$)/.test(line)) continue
    const number = index + 1
    const warning = (message: string): Finding => ({ severity: "warning", file, line: number, column: 1, message })
    const [assignment, name] = ASSIGNMENT.exec(line) ?? []
    if (assignment === undefined || name === undefined) {
      findings.push(warning("Skipped a line that is not NAME=VALUE"))
      continue
    }
    const rest = line.slice(assignment.length)
    if (/^["']/.test(rest)) {
      const quoted = readQuoted(lines, index, assignment.length)
      if (quoted === undefined) {
        findings.push(warning(`Skipped ${name}, whose quote is not closed at the end of its value`))
        continue
      }
      variables.set(name, { value: quoted.value })
      index = quoted.lastIndex
    } else {
      // The dot keeps dotenv from taking backticks, which are ain's escapes, for quotes.
      const value = (parse(`value=.${rest}`).value ?? "").slice(1)
      const touches = /\S/.test(line[line.indexOf("#") - 1] ?? "")
      const cure = "Quote the value, and write `# or set Literal=true under [Config]"
      variables.set(name, touches ? { value, warning: warning(`A # cuts ${name} short. ${cure}`) } : { value })
    }
    if (hasRawBytes(variables.get(name)?.value ?? "")) findings.push(warning(`${name} holds bytes that are not UTF-8`))
  }
  return variables
}
