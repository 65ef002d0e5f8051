/**
 * Converts a collection to a project: a base, a template for each request, the partials that they include, and a flow.
 */

import type { FlowLine, FlowModel, ImportedPair, Model, Rule, TemplateModel } from "../model.js"
import { slug } from "../names.js"
import { haveSameName } from "../pairs.js"
import { mapReferences, referencesUsedBy, textReferencesIn } from "../references.js"
import { variablesSetBy } from "../scripts/script.js"
import { makeCommentMasker } from "../secrets.js"
import { splitBase } from "./base.js"
import { type Auth, type Collection, type CollectionEntry, hasUrl } from "./collection.js"
import { flowOf, fullNameOf, missingUrlWarning } from "./flow.js"
import { makeInterner } from "./interner.js"
import { countsOf, exposeVariables, newmanWarnings, secretWarnings, typeWarnings } from "./keptScripts.js"
import { placeScripts, type ScriptedEntry } from "./scripted.js"
import { SecretCopies } from "./secretCopies.js"
import { makeUnsetFinder, withEmptyUntilSet, withoutUnsetTokens } from "./unsetTokens.js"
import type { CollectionContext } from "./values.js"

/** A check that reads a variable from an earlier step would stop a manual call, so it moves to the flow. */
const moveChecksToFlow = (entry: CollectionEntry, { declarations }: CollectionContext): CollectionEntry => {
  const { checks = [], stepChecks = [], vars = [] } = entry
  const own = new Set([
    ...referencesUsedBy({ ...entry, checks: [] }).map(({ variable }) => variable),
    ...vars.map(({ name }) => name),
  ])
  const needsFlow = (rule: Rule): boolean =>
    textReferencesIn(rule).some(
      (reference) =>
        reference.fallback === undefined && !own.has(reference.variable) && declarations.isSetOnlyByScript(reference),
    )
  return {
    ...entry,
    checks: checks.filter((rule) => !needsFlow(rule)),
    stepChecks: [...stepChecks, ...checks.filter(needsFlow)],
  }
}

/** An API key replaces a query pair of the same name and goes last. From an included template it would go first. */
const queryWithApiKey = ({
  query = [],
  authorization: { query: keys = [] } = {},
}: CollectionEntry): Array<ImportedPair> => [
  ...query.map((item) => (keys.some((key) => haveSameName(key, item)) ? { ...item, disabled: true } : item)),
  ...keys,
]

const withScripted = (
  entry: CollectionEntry,
  scripted: ScriptedEntry,
  includes: ReadonlyArray<TemplateModel>,
): CollectionEntry => ({
  ...entry,
  includes,
  vars: scripted.vars,
  query: queryWithApiKey(entry),
  keptScripts: scripted.keptScripts,
  checks: scripted.checks,
  captures: [...(entry.captures ?? []), ...scripted.captures],
  losses: [
    ...(entry.losses ?? []),
    ...(hasUrl(entry) ? [] : [{ kind: "missing URL", text: "a URL, since the request has none" }]),
  ],
})

export const modelOfCollection = (collection: Collection): Model => {
  const { format, title, description = "", context } = collection
  const { declarations, table } = context
  const scripted = placeScripts(collection)
  const unsetFinderAt = makeUnsetFinder(scripted.entries, context)
  const secrets = declarations.secrets()
  const [copies, maskComments] = [new SecretCopies(secrets, table), makeCommentMasker(secrets.keys())]
  const masked = <A extends TemplateModel>(template: A): A => maskComments(copies.inTemplate(template))
  const captured = new Set(scripted.entries.flatMap(({ setsAfter }) => setsAfter))
  const setByScripts = [...variablesSetBy(scripted.kept)].map((name) => table.named(name).variable)
  const marked = <A>(part: A): A => mapReferences(part, (reference) => declarations.withMarks(reference, captured))

  const shared = new Map(scripted.templates.map((template) => [template, masked(marked(template))]))
  const auths = makeInterner<TemplateModel>()
  const authFolder =
    collection.entries.find(({ path }) => path.length > 1 && slug(path[0] ?? "", "") === "auth")?.path[0] ?? "auth"
  const settersOf = (auth: Auth): Array<string> =>
    textReferencesIn(auth).flatMap(({ variable }) => {
      const setter = scripted.entries.find(({ setsAfter }) => setsAfter.includes(variable))
      return setter ? `By hand, first call ${fullNameOf(setter.entry)}, which captures ${variable}` : []
    })
  const authTemplates = ({ name = "", query, ...auth }: Auth = {}): Array<TemplateModel> =>
    Object.keys(auth).length > 0
      ? [auths.intern(copies.inTemplate(marked({ ...auth, path: [authFolder, name], notes: settersOf(auth) })))]
      : []
  const entries = scripted.entries.map((own, index): CollectionEntry => {
    const findUnset = unsetFinderAt(index)
    const entry = withEmptyUntilSet(withoutUnsetTokens(own.entry, findUnset), findUnset, context)
    const includes = [
      ...authTemplates(entry.authorization),
      ...own.includes.flatMap((included) => shared.get(included) ?? []),
    ]
    // A capture in the URL may not be empty: an empty host cannot be called, and an empty segment names another
    // resource.
    const host = entry.host && mapReferences(entry.host, (reference) => declarations.withMarks(reference))
    const origin = copies.inText(entry.origin)
    return moveChecksToFlow(masked({ ...marked(withScripted(entry, own, includes)), origin, host }), context)
  })
  const [common, templates] = splitBase(entries)
  const finishLine = (line: FlowLine): FlowLine => {
    if (line.kind === "use") return { ...line, flow: helpers.get(line.flow) ?? line.flow }
    return line.kind === "set" ? marked(copies.inAssignment(line)) : line
  }
  const helpers: ReadonlyMap<FlowModel, FlowModel> = new Map(
    scripted.flows.map((flow) => [flow, { ...flow, lines: flow.lines.map(finishLine) }]),
  )
  const flow = flowOf(collection, templates, scripted)
  const scriptVariables = exposeVariables(scripted.kept, declarations)
  return {
    format,
    title,
    base: maskComments({
      ...common,
      scriptVariables,
      path: ["base"],
      notes: [title, description],
      losses: context.losses,
    }),
    templates: [...templates, ...auths.all(), ...shared.values()],
    flows: [{ ...flow, lines: flow.lines.map(finishLine) }, ...helpers.values()],
    variables: table.values,
    profiles: declarations.profiles(),
    ...countsOf(scripted, collection),
    setByScripts,
    warnings: [
      ...typeWarnings(scripted.kept, declarations),
      ...newmanWarnings(collection),
      ...secretWarnings([...shared.values(), ...templates], copies),
      ...templates.filter(({ isRequest }) => !isRequest).map(missingUrlWarning),
      ...templates
        .filter((template) => copies.remainIn(template))
        .map((template) => `The binary body of ${fullNameOf(template)} still holds a secret`),
    ],
  }
}
