/** The first pass over a file: cut comments and replace `${…}`. */
import { excerpt, type Finding, type Findings, fatalAt, warningAt } from "../diagnostics/finding.js"
import { encodeFully } from "../http/percent.js"
import { headingOf } from "../syntax/headings.js"
import { type Line, type Place, type Source, UNKNOWN } from "../syntax/pieces.js"
import { cutComment, type Reference, scan } from "../syntax/tokens.js"
import { toBase64 } from "../text/bytes.js"
import { hint, nearest } from "../text/suggest.js"
import { Rows } from "./rows.js"

export interface Variable {
  readonly value: string
  readonly literal?: boolean
  /** `ain check` knows that it will be set, but not to what. */
  readonly unknown?: boolean
  /** Reported only if the variable is used. */
  readonly warning?: Finding
}

export interface Variables {
  readonly get: (name: string) => Variable | undefined
  readonly keys: () => Iterable<string>
}

export interface Scope {
  readonly variables: Variables
  /** `Literal=true` is in force. */
  readonly literal: boolean
  /** For `ain check`: a variable with no value is unknown, not a fatal. */
  readonly lenient?: boolean
}

export const overlay = (below: Variables, above: Variables): Variables => ({
  get: (name) => above.get(name) ?? below.get(name),
  keys: () => new Set([...below.keys(), ...above.keys()]),
})

export const escapeJson = (text: string): string => JSON.stringify(text).slice(1, -1)

const FILTERS = new Map<string, (value: string) => string>([
  ["json", escapeJson],
  ["url", encodeFully],
  ["base64", toBase64],
])

interface Expression {
  readonly name: string
  readonly fallback?: string
  readonly filters: ReadonlyArray<string>
}

/** Splits `NAME:-default|filter`. In a default, a `|` is text unless a filter's name, or nearly one, follows. */
export const parseExpression = (expression: string): Expression => {
  const at = expression.indexOf(":-")
  if (at < 0) {
    const [name = "", ...filters] = expression.split("|")
    return { name, filters }
  }
  const parts = expression.slice(at + 2).split("|")
  const isFilter = (word: string): boolean => nearest(word, FILTERS.keys(), word.length > 3 ? 2 : 1).length > 0
  const end = parts.findLastIndex((part, index) => index === 0 || !isFilter(part)) + 1
  const [name = "", ...early] = expression.slice(0, at).split("|")
  return { name, fallback: parts.slice(0, end).join("|"), filters: [...early, ...parts.slice(end)] }
}

const missingMessage = (name: string, variables: Variables): string => {
  if (variables.get(name)) return `Value for variable ${name} is empty`
  const near = nearest(name, variables.keys()).slice(0, 3)
  return `Cannot find value for variable ${excerpt(name)}${near.length > 0 ? `. Did you mean ${near.join(" or ")}` : ""}`
}

/** Puts one variable's value into `rows`, or gives the reason why it cannot. */
const replace = (reference: Reference, scope: Scope, rows: Rows, findings: Findings): string | undefined => {
  const { expression } = reference
  if (!reference.closed) return `Missing closing bracket for environment variable: \${${excerpt(expression)}`
  // In ain 1.6 all of the expression is the name, and a variable so named still wins.
  const { name, fallback, filters }: Expression = scope.variables.get(expression)
    ? { name: expression, filters: [] }
    : parseExpression(expression)
  if (name === "" && fallback === undefined) return "Empty variable"
  if (fallback?.includes("${")) return "A default cannot hold another variable"
  if (fallback && fallback.split("{").length > fallback.split("}").length)
    return "The first } ends the default. Write `} for one inside it"
  const stranger = filters.find((filter) => !FILTERS.has(filter))
  if (stranger !== undefined) return `Unknown filter ${excerpt(stranger)}. ${hint(stranger, [...FILTERS.keys()])}`

  const variable = scope.variables.get(name)
  if (variable?.warning && !findings.includes(variable.warning)) findings.push(variable.warning)
  const value = variable?.value || fallback
  if (variable?.unknown || (value === undefined && scope.lenient)) rows.add(UNKNOWN)
  else if (value === undefined) return missingMessage(name, scope.variables)
  else if (filters.length > 0 || name === "" || (variable?.value && (scope.literal || variable.literal))) {
    const text = filters.reduce((text, filter) => FILTERS.get(filter)?.(text) ?? text, value)
    rows.add({ kind: "literal", text, filter: filters.at(-1) })
  } else if (variable?.value) rows.addValue(value, "variable", `the value of ${name}`)
  // A default is the template's own text, where each # was escaped.
  else rows.addValue(value.replaceAll("#", "`#"), "variable", `the default of ${name}`)
  return undefined
}

const SYMBOL = /#|\$[{(]/

/** Adds what one written line becomes to `into`. `isProse` mutes the warning about a `#`. */
export const expandLine = (
  place: Place,
  scope: Scope,
  into: Array<Line>,
  findings: Findings,
  isProse = false,
): void => {
  const { source, number } = place
  const text = source.lines[number - 1] ?? ""
  if (!SYMBOL.test(text)) {
    into.push({ source, number, pieces: [{ kind: "template", text }] })
    return
  }
  const cut = cutComment(text)
  const rows = new Rows(place, findings)
  for (const token of scan(cut.code, "template")) {
    if (rows.isCut) break
    if (token.kind !== "reference") rows.add(token)
    else {
      const problem = replace(token, scope, rows, findings)
      if (problem !== undefined) findings.push(fatalAt(place, problem, token.column))
    }
  }
  if (rows.endWith(cut) && !isProse) {
    const message = "A # starts a comment and cuts the line. Write `# to keep it, or put a space before a comment"
    findings.push(warningAt(place, message, cut.code.length + 1))
  }
  rows.finish(into)
}

export const expandVariables = (source: Source, scope: Scope, findings: Findings): Array<Line> => {
  const lines: Array<Line> = []
  // Text above the first heading is ignored, unless an expression there brings in sections.
  let isProse = true
  source.lines.forEach((text, index) => {
    if (isProse && /\$[{(]/.test(cutComment(text).code)) isProse = false
    expandLine({ source, number: index + 1 }, scope, lines, findings, isProse)
    if (isProse && headingOf(lines.at(-1)?.pieces ?? []) !== undefined) isProse = false
  })
  return lines
}
