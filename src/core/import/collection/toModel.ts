/** A collection as a project: a base, a template for each request, the parts that they include, and a flow. */

import { isSecretName } from "../../values/secretName.js"
import type { Draft, Loss, Model, Rule } from "../model.js"
import { usedBy } from "../needs.js"
import { mapReferences, referencesIn } from "../references.js"
import { scrubber } from "../secrets.js"
import { outline } from "../text.js"
import { splitBase } from "./base.js"
import type { Auth, Collection, Entry } from "./collection.js"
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

/** A check of what an earlier step left would stop a call by hand, so it stands in the flow. */
const withChecksPlaced = (entry: Entry, { declarations }: Context): Entry => {
  const { checks = [], stepChecks = [], vars = [] } = entry
  const own = new Set([
    ...usedBy({ ...entry, checks: [] }).map(({ variable }) => variable),
    ...vars.map(({ name }) => name),
  ])
  const isOfFlow = (rule: Rule): boolean =>
    referencesIn(rule).some(
      (one) => one.fallback === undefined && !own.has(one.variable) && declarations.isLeftByScript(one),
    )
  return {
    ...entry,
    checks: checks.filter((one) => !isOfFlow(one)),
    stepChecks: [...stepChecks, ...checks.filter(isOfFlow)],
  }
}

const withScripted = (entry: Entry, scripted: Scripted, includes: ReadonlyArray<Draft>): Entry => ({
  ...entry,
  includes,
  vars: scripted.vars,
  // A key goes last in the query, where an included one would go first.
  query: [...(entry.query ?? []), ...(entry.authorization?.query ?? [])],
  headers: [...(entry.headers ?? []), ...scripted.headers],
  notes: [
    ...(entry.notes ?? []),
    scripted.isSkipped ? "The flow passes over it, as an earlier setNextRequest says" : "",
  ],
  checks: scripted.checks,
  captures: [...(entry.captures ?? []), ...scripted.captures],
  losses: [...(entry.losses ?? []), ...scripted.losses],
  scripts: undefined,
})

/** Gives what masks the secrets in a template's comments. */
const makeMasking = (secrets: ReadonlyArray<string>): (<A extends Draft>(draft: A) => A) => {
  const scrub = scrubber(secrets)
  // A loss is counted by its identity, which its scrubbed copy must share too.
  const scrubbed = new Map<Loss, Loss>()
  const scrubLoss = (loss: Loss): Loss => {
    if (!scrubbed.has(loss)) scrubbed.set(loss, { ...loss, text: scrub(loss.text) })
    return scrubbed.get(loss) ?? loss
  }
  return (draft) => ({ ...draft, notes: draft.notes?.map(scrub), losses: draft.losses?.map(scrubLoss) })
}

export const modelOfCollection = (collection: Collection): Model => {
  const { format, title, description = "", context } = collection
  const { declarations, table } = context
  const scripted = followScripts(collection)
  const unsetAt = notYetSet(scripted.entries, context)
  const masked = makeMasking(declarations.secrets())
  const mayBeEmpty = <A>(part: A): A =>
    mapReferences(part, (one) => (declarations.isOptional(one) ? { ...one, fallback: one.fallback ?? "" } : one))

  const shared = new Map(scripted.drafts.map((draft) => [draft, masked(mayBeEmpty(draft))]))
  const auths = makeSharing<Draft>()
  const authDrafts = ({ name = "", query, ...auth }: Auth = {}): Array<Draft> =>
    Object.keys(auth).length > 0 ? [auths.share(mayBeEmpty({ ...auth, path: ["auth", name] }))] : []
  const entries = scripted.entries.map((own, index): Entry => {
    const entry = withoutEarlyTokens(own.entry, (part) => unsetAt(index, part))
    const includes = [...authDrafts(entry.authorization), ...own.includes.flatMap((one) => shared.get(one) ?? [])]
    // With an empty host there would be nothing to call.
    return withChecksPlaced(
      { ...masked(mayBeEmpty(withScripted(entry, own, includes))), origin: entry.origin },
      context,
    )
  })
  const [common, drafts] = splitBase(entries)
  const helpers = new Map(scripted.flows.map((flow) => [flow, mayBeEmpty(flow)]))
  const flow = flowOf(
    collection,
    drafts,
    scripted.entries,
    entries.map(({ stepChecks = [] }) => stepChecks),
  )
  const lines = flow.lines.map((line) => {
    if (line.kind === "use") return { ...line, flow: helpers.get(line.flow) ?? line.flow }
    return line.kind === "set" ? mayBeEmpty(line) : line
  })
  return {
    format,
    title,
    base: masked({ ...common, path: ["base"], notes: [title, description], losses: context.losses }),
    drafts: [...drafts, ...auths.all(), ...shared.values()],
    flows: [{ ...flow, lines }, ...helpers.values()],
    variables: table.values,
    profiles: declarations.profiles(),
    checks: countChecks(collection),
  }
}
