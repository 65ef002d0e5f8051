/** `each` and `any`, which weigh the items of a subject one by one. */

import { plural } from "../text/display.js"
import type { Found, Item } from "./subjects/subject.js"
import { formatJson } from "./value.js"

export const QUANTIFIERS = ["each", "any"] as const

export type Quantifier = (typeof QUANTIFIERS)[number]

/** Why a line does not hold. */
export interface Breach {
  readonly actual: string
}

export const shown = (found: Found): string => ("absent" in found ? found.absent : formatJson(found.readings[0]))

const placed = ({ place, found }: Item): string => `${shown(found)} at ${place}`

/** Gives nothing if it holds. Neither holds with no item. */
export const weigh = (
  quantifier: Quantifier,
  items: ReadonlyArray<Item>,
  holds: (found: Found) => boolean,
): Breach | undefined => {
  const failing = items.filter(({ found }) => !holds(found))
  const [first] = failing
  if (items.length === 0) return { actual: "no item" }
  if (first === undefined || (quantifier === "any" && failing.length < items.length)) return undefined
  const others = failing.length > 1 ? `, and ${failing.length - 1} more` : ""
  return { actual: `${placed(first)}${others} (${failing.length} of ${plural(items.length, "item")} failed)` }
}

/** What to say when a line with no quantifier would have another verdict with `each` before it. */
export const twoReadings = (source: string, holdsAsWritten: boolean): string =>
  holdsAsWritten
    ? `This holds for the matches taken together, but not for every item. To say which you mean, write "each ${source}" or "any ${source}"`
    : `This fails for the matches taken together, but holds for every item. To say that, write "each ${source}"`
