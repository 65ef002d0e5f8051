/** Selects the flows to run, by tags and shard. */

import * as Either from "effect/Either"
import type { Checked } from "../diagnostics/checked.js"
import { warning } from "../diagnostics/finding.js"
import { hint } from "../text/suggest.js"

export interface FlowSelection {
  /** Only the flows that have one of these tags run. */
  readonly tags?: ReadonlyArray<string> | undefined
  /** The flows that have one of these tags are skipped. */
  readonly skipTags?: ReadonlyArray<string> | undefined
  /** The shard to run, as in `--shard 2/5`. `index` is counted from 1. */
  readonly shard?: { readonly index: number; readonly count: number } | undefined
}

interface Candidate {
  /** Shards are assigned by this key, so it must be the same on every machine. */
  readonly shardKey: string
  /** A flow with a fault has no tags. It is always selected, so that the fault is reported. */
  readonly tags: ReadonlyArray<string> | undefined
  /** The flow is marked `helper`, and was found by a search rather than named. */
  readonly isExcludedHelper: boolean
}

const isSelected = ({ tags: flowTags }: Candidate, { tags = [], skipTags = [] }: FlowSelection): boolean =>
  flowTags === undefined ||
  ((tags.length === 0 || tags.some((tag) => flowTags.includes(tag))) && !skipTags.some((tag) => flowTags.includes(tag)))

const inShard = <A extends Candidate>(flows: ReadonlyArray<A>, index: number, count: number): Array<A> => {
  const keys = flows.map(({ shardKey }) => shardKey).sort()
  const places = new Map(keys.map((key, place) => [key, place % count]))
  return flows.filter(({ shardKey }) => places.get(shardKey) === index - 1)
}

/** Returns the selected flows, with a warning for each tag that no flow has. A shard may be empty. */
export const selectFlows = <A extends Candidate>(
  found: ReadonlyArray<A>,
  selection: FlowSelection,
): Either.Either<Checked<Array<A>>, string> => {
  const { tags = [] } = selection
  const { index, count } = selection.shard ?? { index: 1, count: 1 }
  if (!(Number.isInteger(index) && Number.isInteger(count) && index >= 1 && index <= count))
    return Either.left(`there is no shard ${index}/${count}. The first number runs from 1 to the second`)
  const flows = found.filter(({ isExcludedHelper }) => !isExcludedHelper)
  if (flows.length === 0) return Either.left("every flow that was found says helper, so there is none to run")
  const known = [...new Set(flows.flatMap((flow) => flow.tags ?? []))].sort()
  const advice = (tag: string): string => (known.length === 0 ? "None has a tags line" : hint(tag, known))
  const unknown = tags.filter((tag) => !known.includes(tag))
  const selected = flows.filter((flow) => isSelected(flow, selection))
  if (selected.length === 0) {
    const [tag] = unknown
    return Either.left(
      tag === undefined ? "these tags leave no flow to run" : `no flow has the tag ${tag}. ${advice(tag)}`,
    )
  }
  return Either.right({
    value: inShard(selected, index, count),
    findings: unknown.map((tag) => warning(`No flow has the tag ${tag}. ${advice(tag)}`)),
  })
}
