/** Findings as text. The wording and layout of fatals are those of ain 1.6. */

import { printable } from "../text/display.js"
import { type ContextLine, type Finding, isFatal } from "./finding.js"

type Paint = (text: string) => string

/** How to colour output. Each function wraps plain text. */
export type Colors = Readonly<Record<"red" | "yellow" | "green" | "blue" | "cyan" | "magenta" | "dim" | "bold", Paint>>

const same: Paint = (text) => text
export const noColors: Colors = {
  red: same,
  yellow: same,
  green: same,
  blue: same,
  cyan: same,
  magenta: same,
  dim: same,
  bold: same,
}

/** A generated file can have the same fault on every line. */
const MOST_SHOWN = 100

const contextRows = (rows: ReadonlyArray<ContextLine>, colors: Colors): Array<string> =>
  rows.map(({ line, text, marked }) =>
    marked ? colors.bold(`${line} > ${printable(text)}`) : colors.dim(`${line}   ${printable(text)}`.trimEnd()),
  )

/** These are worded as in ain 1.6, or end in text that is not ours. */
const PLACED_LAST =
  /^(Cannot find|Unknown backend|Executable|Missing closing|Unterminated|Could not parse|Invalid|The body is not)/

/** The place follows what is wrong, and the hint follows the place. */
const withPlace = (message: string, line: number): string => {
  const at = PLACED_LAST.test(message) ? -1 : message.search(/\. [A-Z]/)
  return at < 0 ? `${message} on line ${line}` : `${message.slice(0, at)} on line ${line}${message.slice(at)}`
}

const entry = ({ message, line, context, expanded, isQuoted }: Finding, colors: Colors): string => {
  if (isQuoted) return `${printable(message)} (line ${line})`
  // A message of several lines ends with what a program printed, so its place comes first.
  const [first = "", ...more] = printable(message).split("\n")
  return [
    `${line === undefined ? first : withPlace(first, line)}${context ? ":" : ""}`,
    ...contextRows(context ?? [], colors),
    ...(expanded ? ["Expanded context:", ...contextRows(expanded, colors)] : []),
    ...more,
  ].join("\n")
}

/** Renders fatals and warnings as the command prints them. Warnings come first, and fatals are grouped by file. */
export const renderFindings = (findings: ReadonlyArray<Finding>, colors: Colors = noColors): string => {
  const warnings = findings.filter((finding) => !isFatal(finding))
  const fatals = findings.filter(isFatal)
  const blocks = warnings.slice(0, MOST_SHOWN).map((warning) => {
    const title = warning.file === undefined ? "Warning:" : `Warning in file: ${printable(warning.file)}`
    return `${colors.yellow(title)}\n${entry(warning, colors)}`
  })
  if (warnings.length > MOST_SHOWN) blocks.push(`Warnings not shown: ${warnings.length - MOST_SHOWN}`)

  const shown = fatals.slice(0, MOST_SHOWN)
  for (const file of new Set(shown.flatMap((finding) => finding.file ?? []))) {
    const entries = shown.filter((finding) => finding.file === file).map((finding) => entry(finding, colors))
    const title = `Fatal error${entries.length > 1 ? "s" : ""} in file: ${printable(file)}`
    blocks.push(`${colors.red(title)}\n${entries.join("\n\n")}`)
  }
  const general = shown.filter((finding) => finding.file === undefined)
  if (general.length > 0) blocks.push(general.map((finding) => colors.red(entry(finding, colors))).join("\n"))
  if (fatals.length > MOST_SHOWN) blocks.push(`Fatals not shown: ${fatals.length - MOST_SHOWN}`)
  return blocks.map((block) => `${block}\n`).join("\n")
}

/** One `file:line:column: message` row per finding, as editors read them. */
export const renderFindingRows = (findings: ReadonlyArray<Finding>): string =>
  findings
    .map(({ file, line, column, severity, message }) => {
      const row = `${file ?? "ain"}:${line ?? 1}:${column ?? 1}: ${severity === "warning" ? "warning: " : ""}${message}`
      return `${printable(row).replaceAll("\n", " ")}\n`
    })
    .join("")
