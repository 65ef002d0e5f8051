/** A collection as a project: a base, a template for each request, the parts that they include, and a flow. */

import { isSecretName } from "../../values/secretName.js"
import type { Draft, Loss, Model } from "../model.js"
import { mapReferences, referencesIn } from "../references.js"
import { scrubber } from "../secrets.js"
import { outline } from "../text.js"
import { splitBase } from "./base.js"
import type { Collection, Entry } from "./collection.js"
import { countChecks, flowOf } from "./flow.js"
import { followScripts, type Scripted } from "./scripted.js"
import { makeSharing } from "./sharing.js"
import type { Context } from "./values.js"

/**
 * Gives, for each request, which of its variables only it or a later request captures.
 * A login often inherits the very token that it fetches, which ain would refuse to send empty.
 */
const notYetSet = (
  scripted: ReadonlyArray<Scripted>,
  { declarations }: Context,
): ((index: number, part: unknown) => string | undefined) => {
  const firstUse = new Map<string, number>()
  for (const [index, { setsBefore, setsAfter }] of scripted.entries()) {
    for (const name of setsBefore) if (!firstUse.has(name)) firstUse.set(name, index)
    for (const name of setsAfter) if (!firstUse.has(name)) firstUse.set(name, index + 1)
  }
  return (index, part) =>
    referencesIn(part).find((one) => index < (firstUse.get(one.variable) ?? 0) && !declarations.hasValue(one))?.variable
}

const withoutEarlyTokens = (entry: Entry, unsetIn: (part: unknown) => string | undefined): Entry => {
  const { authorization, headers = [], notes = [] } = entry
  const early = headers.filter((one) => isSecretName(outline(one.name)) && unsetIn(one))
  const name = unsetIn([authorization, early])
  if (name === undefined) return entry
  return {
    ...entry,
    notes: [...notes, `It goes without ${name}, which has no value yet at this point of the flow`],
    authorization: unsetIn(authorization) ? undefined : authorization,
    headers: headers.map((one) => (early.includes(one) ? { ...one, disabled: true } : one)),
  }
}

export const modelOfCollection = (collection: Collection): Model => {
  const { format, title, description = "", context } = collection
  const { declarations, table } = context
  const scripted = followScripts(collection)
  const unsetAt = notYetSet(scripted.entries, context)
  const scrub = scrubber(declarations.secrets())
  // A loss is counted by its identity, which its scrubbed copy must share too.
  const scrubbed = new Map<Loss, Loss>()
  const scrubLoss = (loss: Loss): Loss => {
    if (!scrubbed.has(loss)) scrubbed.set(loss, { ...loss, text: scrub(loss.text) })
    return scrubbed.get(loss) ?? loss
  }
  const mayBeEmpty = <A>(part: A): A =>
    mapReferences(part, (one) => (declarations.isOptional(one) ? { ...one, fallback: one.fallback ?? "" } : one))
  const finished = <A extends Draft>(draft: A): A => ({
    ...mayBeEmpty(draft),
    notes: draft.notes?.map(scrub),
    losses: draft.losses?.map(scrubLoss),
  })

  const shared = new Map(scripted.drafts.map((draft) => [draft, finished(draft)]))
  const auths = makeSharing<Draft>()
  const entries = collection.entries.map((given, index): Entry => {
    const {
      authorization: { name, query = [], ...auth } = {},
      scripts,
      ...entry
    } = withoutEarlyTokens(given, (part) => unsetAt(index, part))
    const {
      includes = [],
      checks = [],
      captures = [],
      headers = [],
      losses = [],
      vars,
      isSkipped,
    } = scripted.entries[index] ?? {}
    const authDraft =
      Object.keys(auth).length > 0 ? [auths.share(finished({ ...auth, path: ["auth", name ?? ""] }))] : []
    const draft = finished({
      ...entry,
      includes: [...authDraft, ...includes.flatMap((one) => shared.get(one) ?? [])],
      // A key goes last in the query, where an included one would go first.
      query: [...(entry.query ?? []), ...query],
      headers: [...(entry.headers ?? []), ...headers],
      notes: [...(entry.notes ?? []), isSkipped ? "The flow passes over it, as an earlier setNextRequest says" : ""],
      checks: [...(entry.checks ?? []), ...checks],
      captures: [...(entry.captures ?? []), ...captures],
      losses: [...(entry.losses ?? []), ...losses],
      vars,
    })
    // With an empty host there would be nothing to call.
    return { ...draft, origin: entry.origin }
  })
  const [common, drafts] = splitBase(entries)
  const helpers = new Map(scripted.flows.map((flow) => [flow, mayBeEmpty(flow)]))
  const flow = flowOf(collection, drafts, scripted.entries)
  const lines = flow.lines.map((line) => {
    if (line.kind === "use") return { ...line, flow: helpers.get(line.flow) ?? line.flow }
    return line.kind === "set" ? mayBeEmpty(line) : line
  })
  return {
    format,
    title,
    base: { ...common, path: ["base"], notes: [title, description].map(scrub), losses: context.losses.map(scrubLoss) },
    drafts: [...drafts, ...auths.all(), ...shared.values()],
    flows: [{ ...flow, lines }, ...helpers.values()],
    variables: table.values,
    profiles: declarations.profiles(),
    checks: countChecks(collection),
  }
}
