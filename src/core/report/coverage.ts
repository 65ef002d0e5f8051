/** Renders contract coverage as text. */
import type { Coverage } from "../contract/coverage.js"
import type { Colors } from "../diagnostics/render.js"
import { plural, printable } from "../text/display.js"

export const coverageTotals = ({ operations }: Coverage): string => {
  const responses = operations.flatMap((operation) => operation.responses)
  const called = operations.filter((operation) => operation.called)
  const seen = responses.filter((response) => response.seen)
  return `${called.length} of ${plural(operations.length, "operation")}, ${seen.length} of ${plural(responses.length, "response")}`
}

/** The reason that the coverage fails the run, or undefined if it does not. */
export const shortfallOf = (coverage: Coverage | undefined): string | undefined => {
  if (coverage?.minimum === undefined) return undefined
  const { operations, minimum } = coverage
  if (operations.length === 0) return "There is no coverage to count, since no step has a Contract= with operations"
  const called = operations.filter((operation) => operation.called).length
  const percent = Math.floor((called * 1000) / operations.length) / 10
  return called * 100 < minimum * operations.length
    ? `The coverage is ${percent}% of the operations, which is below ${minimum}%`
    : undefined
}

export const renderCoverage = (coverage: Coverage, colors: Colors): string => {
  const { operations } = coverage
  const hasSeveral = operations.some(({ file }) => file !== operations[0]?.file)
  const uncalled = operations
    .filter(({ called }) => !called)
    .map(({ method, path, file }) => `  ${printable(`${method} ${path}${hasSeveral ? ` (${file})` : ""}`)}`)
  const shortfall = shortfallOf(coverage)
  const lines = [
    ...(uncalled.length > 0 ? ["Never called:", ...uncalled] : []),
    ...(shortfall === undefined ? [] : [colors.red(shortfall)]),
    `Coverage: ${coverageTotals(coverage)}`,
  ]
  return `\n${lines.join("\n")}\n`
}
