/** `each` and `any`, which weigh the items of a subject one by one. */

import { plural } from "../text/display.js"
import { allOf, anyOf, type Decision } from "./decision.js"

export const QUANTIFIERS = ["each", "any"] as const

export type Quantifier = (typeof QUANTIFIERS)[number]

/** Neither holds with no item. */
export const weigh = (quantifier: Quantifier, decisions: ReadonlyArray<Decision>): Decision => {
  if (decisions.length === 0) return false
  return quantifier === "each" ? allOf(decisions) : anyOf(decisions)
}

/** What follows the first item that failed. */
export const tally = (decisions: ReadonlyArray<Decision>): string => {
  const failed = decisions.filter((decision) => decision !== true).length
  const others = failed > 1 ? `, and ${failed - 1} more` : ""
  return `${others} (${failed} of ${plural(decisions.length, "item")} failed)`
}

/** What to say when a line with no quantifier would have another verdict with `each` before it. */
export const twoReadings = (source: string, holdsAsWritten: boolean): string =>
  holdsAsWritten
    ? `This holds for the matches taken together, but not for every item. To say which you mean, write "each ${source}" or "any ${source}"`
    : `This fails for the matches taken together, but holds for every item. To say that, write "each ${source}"`
