/** Puts a flow's actions in the order in which they run, with the `finally` actions last. */
import type { Action } from "./parse.js"

export interface Order {
  readonly add: (action: Action) => void
  /** Marks the start of a `use`, and returns a function that marks its end. */
  readonly startUse: () => () => void
  readonly actions: () => Array<Action>
}

interface FinalAction {
  readonly action: Action
  /** The ordinary actions to clean up after: those of the innermost enclosing `use`, or else the previous action. */
  undoes: NonNullable<Action["undoes"]>
  isInUse: boolean
}

const nameOf = ({ line, text }: Action): string => `${line.source.name} ${text}`

export const makeOrder = (): Order => {
  const ordinary: Array<Action> = []
  const finals: Array<FinalAction> = []
  return {
    add: (action) => {
      if (action.isFinal)
        finals.push({ action, undoes: { from: ordinary.length - 1, to: ordinary.length }, isInUse: false })
      else ordinary.push(action)
    },
    startUse: () => {
      const [from, first] = [ordinary.length, finals.length]
      return () => {
        for (const final of finals.slice(first).filter(({ isInUse }) => !isInUse))
          Object.assign(final, { undoes: { from, to: ordinary.length }, isInUse: true })
      }
    },
    actions: () => {
      const counts = new Map<string, number>()
      for (const { action } of finals) counts.set(nameOf(action), (counts.get(nameOf(action)) ?? 0) + 1)
      return ordinary.concat(
        finals.map(({ action, undoes }) => (counts.get(nameOf(action)) === 1 ? action : { ...action, undoes })),
      )
    },
  }
}

/** The action at `start`, and the actions after it that share its block at this depth. */
export const groupAt = (actions: ReadonlyArray<Action>, start: number, depth = 0): Array<Action> => {
  const block = actions[start]?.controls?.blocks[depth]
  let end = start + 1
  while (block && actions[end]?.controls?.blocks[depth] === block) end++
  return actions.slice(start, end)
}
