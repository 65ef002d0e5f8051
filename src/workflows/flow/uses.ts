/** Puts the actions of each flow that is used in the place of its `use`. */

import * as Effect from "effect/Effect"
import type { Checked } from "../../core/diagnostics/checked.js"
import { type Finding, fatalAt, hasFatal } from "../../core/diagnostics/finding.js"
import type { Source } from "../../core/diagnostics/source.js"
import type { Block } from "../../core/flow/controls.js"
import { makeOrder, type Order } from "../../core/flow/order.js"
import type { Action, ParsedFlow } from "../../core/flow/parse.js"
import { isTemplateFile } from "../../core/syntax/fileKinds.js"
import type { WrittenLine } from "../../core/syntax/written.js"
import type { Files } from "../../services/Files.js"
import type { CallContext } from "../assemble/context.js"
import { absolute } from "../assemble/project.js"
import { fatalOnFile, orFindings } from "../assemble/sources.js"
import { fileNamedBy, readFlow } from "./read.js"

const MAX_DEPTH = 32
const MAX_ACTIONS = 1_000_000

/** A flow's actions, with the flow that each `use` names. A flow that is used twice is shared, so it is counted cheaply. */
interface FlowTree {
  readonly actions: ReadonlyArray<Action>
  readonly used: ReadonlyMap<Action, FlowTree>
  /** The number of actions once every `use` is replaced. */
  readonly size: number
  /** The number of `finally` actions within `size`. */
  readonly finals: number
  /** How deeply the flow's uses nest. */
  readonly depth: number
}

export interface FlatFlow {
  /** Every `use` is replaced, and the `finally` actions come last. */
  readonly actions: ReadonlyArray<Action>
  /** The source of the flow, and then the sources of the flows that it uses. */
  readonly sources: ReadonlyArray<Source>
}

/** The blocks that an action gets from the `use` that brings it in. */
const outerBlocks = ({ isFinal }: Action, use: Action): ReadonlyArray<Block> => {
  const blocks = use.controls?.blocks ?? []
  const run = isFinal && !use.isFinal ? blocks.findLast(({ kind }) => kind === "use") : undefined
  return run ? [{ kind: "cleanUp", use: run }] : blocks
}

const underUse = (action: Action, use: Action): Action => {
  // A flow may be used twice in a row, and the two must not share a block.
  const blocks = [...outerBlocks(action, use), ...(action.controls?.blocks.map((block) => ({ ...block })) ?? [])]
  return {
    ...action,
    isFinal: action.isFinal || use.isFinal,
    keepsGoing: action.keepsGoing || use.keepsGoing,
    controls: blocks.length > 0 ? { ...action.controls, blocks } : action.controls,
  }
}

const withUseBlock = (use: Action, { size, finals }: FlowTree): Action =>
  use.controls && !use.isFinal && finals > 0 && finals < size
    ? { ...use, controls: { blocks: [...use.controls.blocks, { kind: "use" }] } }
    : use

const addActions = ({ actions, used }: FlowTree, order: Order, use?: Action): void => {
  for (const written of actions) {
    const action = use ? underUse(written, use) : written
    const tree = used.get(written)
    if (action.kind !== "use") order.add(action)
    if (tree === undefined || tree.size === 0) continue
    const endUse = order.startUse()
    addActions(tree, order, withUseBlock(action, tree))
    if (!action.isFinal) endUse()
  }
}

const finalsOf = (use: Action, { size, finals }: FlowTree): number => (use.isFinal ? size : finals)

/** `before` is the size of the flow without this use. */
const problemWithUse = (use: Action, { size, finals }: FlowTree, before: number): string | undefined => {
  if (before + size > MAX_ACTIONS) return `With this use, the flow has more than ${MAX_ACTIONS} steps`
  // No step would ever enter the block, so its finally steps would never run.
  const isNeverEntered = use.controls && !use.isFinal && size > 0 && finals === size
  return isNeverEntered ? "That flow has only finally steps, so start this line with finally" : undefined
}

export const flattenUses = (flow: ParsedFlow, context: CallContext): Effect.Effect<Checked<FlatFlow>, never, Files> => {
  const keyOf = (path: string): string => absolute(context.cwd, path)
  const trees = new Map<string, FlowTree | undefined>()
  const sources = [flow.source]
  const findings: Array<Finding> = []

  const problemWithPath = (path: string, chain: ReadonlyArray<string>): string | undefined => {
    if (isTemplateFile(path)) return `${path} is a template. use takes a flow`
    if (chain.map(keyOf).includes(keyOf(path))) return `These flows use each other: ${[...chain, path].join(" -> ")}`
    const depth = chain.length + (trees.get(keyOf(path))?.depth ?? 0)
    return depth > MAX_DEPTH ? `use is nested more than ${MAX_DEPTH} deep` : undefined
  }

  /** `chain` is the flows that led to this line. */
  const follow = (line: WrittenLine, chain: ReadonlyArray<string>): Effect.Effect<FlowTree | undefined, never, Files> =>
    Effect.gen(function* () {
      const { value: path, findings: found } = fileNamedBy(line, context)
      const problem = path === undefined ? undefined : problemWithPath(path, chain)
      findings.push(...found, ...(problem === undefined ? [] : [fatalAt(line, problem)]))
      if (path === undefined || problem !== undefined) return undefined
      if (!trees.has(keyOf(path))) trees.set(keyOf(path), yield* readTree(line, path, chain))
      return trees.get(keyOf(path))
    })

  const readTree = (
    line: WrittenLine,
    path: string,
    chain: ReadonlyArray<string>,
  ): Effect.Effect<FlowTree | undefined, never, Files> =>
    Effect.gen(function* () {
      const read = yield* orFindings(readFlow(path, context.cwd), (message) => fatalOnFile(line, path, message))
      findings.push(...read.findings, ...(read.value?.findings ?? []))
      const used = read.value?.value
      if (used === undefined) return undefined
      if (used.rows) findings.push(fatalAt(line, `${path} has rows, so it cannot be used in another flow`))
      if (used.actions.length === 0) findings.push(fatalAt(line, `${path} has no steps`))
      sources.push(used.source)
      return yield* treeOf(used, [...chain, path])
    })

  const treeOf = ({ actions }: ParsedFlow, chain: ReadonlyArray<string>): Effect.Effect<FlowTree, never, Files> =>
    Effect.gen(function* () {
      const uses = actions.filter(({ kind }) => kind === "use")
      const finals = actions.filter(({ kind, isFinal }) => isFinal && kind !== "use").length
      const tree = { actions, used: new Map<Action, FlowTree>(), size: actions.length - uses.length, finals, depth: 0 }
      for (const use of uses) {
        const used = hasFatal(findings) ? undefined : yield* follow(use.line, chain)
        if (used === undefined) continue
        const problem = problemWithUse(use, used, tree.size)
        if (problem !== undefined) {
          findings.push(fatalAt(use.line, problem))
          break
        }
        tree.used.set(use, used)
        tree.finals += finalsOf(use, used)
        tree.size += used.size
        tree.depth = Math.max(tree.depth, used.depth + 1)
      }
      return tree
    })

  return Effect.map(treeOf(flow, [flow.source.name]), (tree) => {
    const order = makeOrder()
    // A flow with a fault does not run, and `ain check` still checks its own steps.
    addActions(hasFatal(findings) ? { ...tree, used: new Map() } : tree, order)
    return { value: { actions: order.actions(), sources }, findings }
  })
}
