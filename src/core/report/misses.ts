/** Renders failed assertions and captures as text. */

import { type Colors, noColors } from "../diagnostics/render.js"
import type { Miss } from "../expect/expectation.js"
import type { DifferenceRow, DifferenceTable } from "../expect/explain.js"
import { clip, printable } from "../text/display.js"
import { type Mask, textPreview } from "../values/mask.js"

const oneLine = (text: string): string => printable(clip(text, 500)).replaceAll("\n", "\\n")

export const maskRow = ({ path, expected, actual }: DifferenceRow, mask: Mask): DifferenceRow => ({
  path: textPreview(path, mask),
  expected: textPreview(expected, mask),
  actual: textPreview(actual, mask),
})

export const maskMiss = (miss: Miss, mask: Mask): Miss => ({
  ...miss,
  source: textPreview(miss.source, mask),
  expected: textPreview(miss.expected, mask),
  actual: textPreview(miss.actual, mask),
  ...(miss.differences && { differences: miss.differences.map((row) => maskRow(row, mask)) }),
})

/** A longer cell pushes the rest of its own row aside, so that it does not widen every row. */
const MAX_COLUMN_WIDTH = 40

/** Renders the rows as an indented table, whose last two columns have the given headings. */
export const renderDifferences = (
  { differences = [], note }: DifferenceTable,
  headings: readonly [string, string],
  colors: Colors,
): string => {
  const rows = [
    ["path", ...headings],
    ...differences.map(({ path, expected, actual }) => [path, expected, actual]),
  ].map((cells) => cells.map(oneLine))
  const widthOf = (column: number): number =>
    Math.max(...rows.map((cells) => cells[column]?.length ?? 0).filter((width) => width <= MAX_COLUMN_WIDTH), 0)
  const [pathWidth, expectedWidth] = [widthOf(0), widthOf(1)]
  const lines = rows.map(([path = "", expected = "", actual = ""], index) => {
    const [left, middle] = [path.padEnd(pathWidth), expected.padEnd(expectedWidth)]
    if (index === 0) return `${colors.dim(left)}  ${colors.dim(middle)}  ${colors.dim(actual)}`
    return `${left}  ${colors.red(middle)}  ${colors.green(actual)}`
  })
  return [...lines, ...(note ? [oneLine(note)] : [])].map((line) => `  ${line}\n`).join("")
}

const renderMiss = (miss: Miss, colors: Colors): string => {
  const { kind, file, line, source, expected, actual } = miss
  return [
    colors.red(`${kind === "capture" ? "Capture" : "Assertion"} failed in file: ${oneLine(file)} on line ${line}:`),
    colors.bold(`${line} > ${oneLine(source)}`),
    miss.differences
      ? renderDifferences(miss, ["expected", "actual"], colors)
      : `  expected: ${oneLine(expected)}\n  actual:   ${oneLine(actual)}\n`,
  ].join("\n")
}

/** Renders failed assertions and captures as the command prints them. */
export const renderMisses = (misses: ReadonlyArray<Miss>, colors: Colors = noColors): string =>
  misses.map((miss) => renderMiss(miss, colors)).join("\n")
