/** The places in one file that give a variable its value. */

import * as Either from "effect/Either"
import type { Place, Source } from "../../core/diagnostics/source.js"
import { parseFor, parseIf } from "../../core/flow/controls.js"
import { joinedLines, type Statement, statementOf, writtenText } from "../../core/flow/statements.js"
import { isFlowFile } from "../../core/syntax/fileKinds.js"
import type { SectionName } from "../../core/syntax/headings.js"
import { headingIn, lineText } from "../../core/syntax/line.js"
import { splitText } from "../../core/syntax/words.js"
import { parseLines, type WrittenLine } from "../../core/syntax/written.js"
import { beside } from "../../services/paths.js"

export interface VariableOrigin {
  readonly name: string
  readonly kind: "environment" | "ain" | "env" | "vars" | "capture" | "set" | "for" | "step" | "column"
  /** The kinds `environment` and `ain` have no path. In the catalog and from `originsAt`, the path is absolute. */
  readonly path?: string
  /** The line number, from 1. The name is on this line or below it. */
  readonly line?: number
}

export interface FileOrigins {
  readonly origins: ReadonlyArray<VariableOrigin>
  /** The file of a flow's rows. */
  readonly rows?: string | undefined
}

export const originAt = ({ source, number }: Place, name: string, kind: VariableOrigin["kind"]): VariableOrigin => ({
  name,
  kind,
  path: source.name,
  line: number,
})

/** A pattern is used in place of the parser, so that a fault elsewhere in the line does not hide the name. */
const ASSIGNED = /(?:^|\sthen\s)\s*(\w[\w.-]*)\s*\??\s*=(?!=)/i

const assignedIn = (line: WrittenLine, kind: VariableOrigin["kind"]): Array<VariableOrigin> => {
  const name = ASSIGNED.exec(lineText(line))?.[1]
  return name === undefined ? [] : [originAt(line, name, kind)]
}

export const templateOrigins = (lines: ReadonlyArray<WrittenLine>): Array<VariableOrigin> => {
  let section: SectionName | undefined
  return lines.flatMap((line) => {
    section = headingIn(section, line) ?? section
    if (section === "Vars") return assignedIn(line, "vars")
    return section === "Capture" ? assignedIn(line, "capture") : []
  })
}

const wordsIn = (line: WrittenLine): Array<string> => Either.getOrElse(splitText(writtenText(line)), () => [])

/** Returns the variables that a line's `for` blocks set, and the statement inside its blocks. */
const openBlocks = (statement: Statement): readonly [Array<VariableOrigin>, Statement] => {
  const { keyword, line } = statement
  if (keyword === "finally") return openBlocks(statementOf(line, new Set()))
  const parsed = keyword === "for" ? parseFor(line) : keyword === "if" && parseIf(line)
  if (!parsed || Either.isLeft(parsed)) return [[], statement]
  const [block, rest] = parsed.right
  const [origins, inner] = openBlocks(statementOf(rest, new Set()))
  if (block.kind === "for") origins.push(originAt(line, block.name, "for"))
  return [origins, inner]
}

const flowOrigins = (source: Source): FileOrigins => {
  const opened = joinedLines(source).map((line) => openBlocks(statementOf(line, new Set())))
  const statements = opened.map(([, statement]) => statement)
  const origins = statements.flatMap(({ keyword, line }): Array<VariableOrigin> => {
    if (keyword === "capture") return assignedIn(line, "capture")
    const words = wordsIn(line)
    if (keyword !== "set" && !words.includes("--vars")) return []
    const names = words.slice(words.indexOf("--vars") + 1).flatMap((word) => /^([\w.-]+)\??=/.exec(word)?.[1] ?? [])
    return names.map((name) => originAt(line, name, keyword === "set" ? "set" : "step"))
  })
  const rows = statements.find(({ keyword }) => keyword === "rows")
  const [written] = rows ? wordsIn(rows.line) : []
  return {
    origins: [...origins, ...opened.flatMap(([ofLoops]) => ofLoops)],
    rows: written && beside(source.name, written),
  }
}

/** The source's name is its absolute path. */
export const originsIn = (source: Source): FileOrigins =>
  isFlowFile(source.name) ? flowOrigins(source) : { origins: templateOrigins(parseLines(source)) }

/**
 * A column name with `=` is dropped, because it is a line of another kind of file, such as `.env`,
 * and may hold a secret.
 */
export const columnOrigins = (columns: ReadonlyArray<string>, path: string | undefined): Array<VariableOrigin> =>
  columns.filter((name) => /^[^=]+$/.test(name)).map((name) => ({ name, kind: "column", path, line: 1 }))
