/** The quantifiers `each` and `any`, which apply a check to the items of a subject one by one. */

import { plural } from "../text/display.js"
import { allOf, anyOf, type Decision } from "./decision.js"

export const QUANTIFIERS = ["each", "any"] as const

export type Quantifier = (typeof QUANTIFIERS)[number]

/** Both `each` and `any` fail when there are no items. */
export const applyQuantifier = (quantifier: Quantifier, decisions: ReadonlyArray<Decision>): Decision => {
  if (decisions.length === 0) return false
  return quantifier === "each" ? allOf(decisions) : anyOf(decisions)
}

/** Formats the count that follows the first failed item in a message. */
export const formatFailureCount = (failed: number, total: number): string => {
  const others = failed > 1 ? `, and ${failed - 1} more` : ""
  return `${others} (${failed} of ${plural(total, "item")} failed)`
}
