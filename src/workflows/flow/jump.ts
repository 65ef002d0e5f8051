/** Finds where a flow goes on after a script's `setNextRequest`. */

import * as Either from "effect/Either"
import { nameIn } from "../../core/flow/arguments.js"
import type { Action } from "../../core/flow/parse.js"
import { excerpt } from "../../core/text/display.js"
import type { VariableMap } from "../../core/values/scope.js"

const MAX_JUMPS = 1000

/**
 * Gives the index of the next action, or why the flow cannot go on. As in newman, `null` ends the flow, and the last of
 * several steps with one name wins. `jumps` counts the jumps to each index.
 */
export const jumpTarget = (
  actions: ReadonlyArray<Action>,
  name: string | null,
  variables: VariableMap,
  jumps: Map<number, number>,
): Either.Either<number, string> => {
  if (name === null) return Either.right(actions.length)
  const index = actions.findLastIndex((action) => action.name && nameIn(action.name, variables) === name.trim())
  if (index < 0)
    return Either.left(`setNextRequest names "${excerpt(name)}", but no step has that name. To end the flow, pass null`)
  const count = (jumps.get(index) ?? 0) + 1
  jumps.set(index, count)
  return count > MAX_JUMPS
    ? Either.left(`setNextRequest has gone to "${excerpt(name)}" ${MAX_JUMPS} times, so the loop was stopped`)
    : Either.right(index)
}
