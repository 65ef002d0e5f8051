/** Logic with a third value, so that what cannot be tested never turns into a pass. */

/** Whether something holds. It is `undefined` if that cannot be told, as for `contains` on a number. */
export type Decision = boolean | undefined

export const opposite = (decision: Decision): Decision => (decision === undefined ? undefined : !decision)

export const allOf = (decisions: ReadonlyArray<Decision>): Decision => {
  if (decisions.includes(false)) return false
  return decisions.includes(undefined) ? undefined : true
}

export const anyOf = (decisions: ReadonlyArray<Decision>): Decision => opposite(allOf(decisions.map(opposite)))
