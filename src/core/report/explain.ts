/** `--explain`: the merged template with where each line came from, and where each variable was found. */

import * as Either from "effect/Either"
import type { Colors } from "../diagnostics/render.js"
import type { Masking } from "../expect/subjects/subject.js"
import { isSecretAuthKey } from "../sections/auth.js"
import { liveHeaders } from "../sections/headers.js"
import type { Merged } from "../sections/sections.js"
import { SECTION_NAMES, type SectionName } from "../syntax/headings.js"
import { type Line, lineText } from "../syntax/line.js"
import type { VariableReference } from "../syntax/tokens.js"
import { printable } from "../text/display.js"
import { flatMap } from "../text/lists.js"
import { type Mask, shownText, textPreview } from "../values/mask.js"
import { MASK } from "../values/maskSpans.js"
import type { Variable, VariableMap } from "../values/scope.js"
import { isSecretValue } from "../values/secretName.js"

const linesOf = (item: unknown): ReadonlyArray<Line> => {
  const { line, lines } = item as { readonly line?: Line; readonly lines?: ReadonlyArray<Line> }
  return lines ?? [line ?? (item as Line)]
}

const writtenKeyOf = (line: Line): string =>
  lineText(line)
    .replace(/\s*=.*/s, "")
    .trim()

const keyOf = (line: Line): string => writtenKeyOf(line).toLowerCase()

/** The lines of a section that no later line overrides. */
const effectiveLines = (name: SectionName, merged: Merged): ReadonlyArray<Line> => {
  if (name === "Headers") return liveHeaders(merged.Headers).map(({ line }) => line)
  const lines = flatMap<unknown, Line>(merged[name] ?? [], linesOf)
  return name === "Config"
    ? lines.filter((line) => lines.findLast((other) => keyOf(other) === keyOf(line)) === line)
    : lines
}

type Row = readonly [text: string, origin: string]

const TEXT_WIDTH = 48

/** Gives no block for a heading with no rows. */
const renderBlock = (heading: string, rows: ReadonlyArray<Row>, colors: Colors): Array<string> => {
  if (rows.length === 0) return []
  const width = rows.reduce((widest, [text]) => Math.max(widest, Math.min(text.length, TEXT_WIDTH)), 0)
  const lines = rows.map(([text, origin]) => `${text.padEnd(width)}  ${colors.dim(`# ${printable(origin)}`)}`)
  return [[colors.bold(heading), ...lines].join("\n")]
}

const oneLine = (text: string, mask: Mask): string => textPreview(text, mask).replaceAll("\n", "\\n")

const variableRow = (
  name: string,
  variable: Variable | undefined,
  hasDefault: boolean,
  { mask, notSecret, showsSecrets }: ExplainInput,
): Row => {
  if (!variable?.value && !variable?.unknown)
    return [printable(name), hasDefault ? "not set, so its default is used" : "not set"]
  const isSecret = !showsSecrets && (variable.secret || isSecretValue(name, variable.value, notSecret))
  const text = showsSecrets && !variable.unknown ? variable.value : (variable.shownAs ?? variable.value)
  return [`${printable(name)} = ${isSecret ? MASK : oneLine(text, mask)}`, variable.origin ?? "--vars"]
}

export interface ExplainInput extends Masking {
  readonly merged: Merged
  readonly references: ReadonlyArray<VariableReference>
  readonly variables: VariableMap
  readonly mask: Mask
}

export const renderExplanation = (input: ExplainInput, colors: Colors): string => {
  const { merged, references, variables, mask, showsSecrets } = input
  const secretLines = effectiveLines("Auth", merged).filter(
    (line) => !showsSecrets && isSecretAuthKey(writtenKeyOf(line)),
  )
  const textIn = (line: Line): string => {
    if (secretLines.includes(line)) return lineText(line).replace(/=.*/s, `=${MASK}`)
    const text = shownText(showsSecrets ? line.pieces.map((piece) => ({ ...piece, secret: false })) : line.pieces)
    // The mask would take every `TokenParam.NAME` for the name of a secret.
    const key = /^TokenParam\./i.exec(text)?.[0] ?? ""
    return key + oneLine(text.slice(key.length), mask)
  }
  const rowOf = (line: Line): Row => [textIn(line), `${line.source.name}:${line.number}`]
  const sections = SECTION_NAMES.flatMap((name) =>
    renderBlock(`[${name}]`, effectiveLines(name, merged).map(rowOf), colors),
  )
  const used = new Map(
    references.flatMap(({ expression }) =>
      Either.isRight(expression) && /^[^@]/.test(expression.right.name)
        ? [[expression.right.name, expression.right.fallback !== undefined] as const]
        : [],
    ),
  )
  // A variable used in a secret line is secret too, even as an executable's argument.
  const secretSource = secretLines.map(({ source, number }) => source.lines[number - 1]).join("\n")
  const variableOf = (name: string): Variable | undefined => {
    const variable = variables.get(name)
    return variable && secretSource.includes(`\${${name}`) ? { ...variable, secret: true } : variable
  }
  const rows = [...used].map(([name, hasDefault]) => variableRow(name, variableOf(name), hasDefault, input))
  return `${[...sections, ...renderBlock("Variables", rows, colors)].join("\n\n")}\n`
}
