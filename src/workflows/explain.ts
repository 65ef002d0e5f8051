/** `--explain`: says what a call is made from. It runs nothing and sends nothing. */

import * as Effect from "effect/Effect"
import { type ParsedTemplate, parseTemplate } from "../core/call/template.js"
import { after, type Checked } from "../core/diagnostics/checked.js"
import type { Failure } from "../core/diagnostics/errors.js"
import type { Colors } from "../core/diagnostics/render.js"
import { renderExplanation } from "../core/report/explain.js"
import { namesIn } from "../core/sections/vars.js"
import { UNKNOWN } from "../core/syntax/pieces.js"
import type { VariableReference } from "../core/syntax/tokens.js"
import { referencesIn } from "../core/syntax/written.js"
import { masker, maskFinding, UNMASKED } from "../core/values/mask.js"
import type { VariableMap } from "../core/values/scope.js"
import type { Files } from "../services/Files.js"
import type { Store } from "../services/Store.js"
import type { Toolbox } from "../services/Toolbox.js"
import type { Variables } from "../services/Variables.js"
import { makeFileCaches } from "./assemble/caches.js"
import { inspect } from "./assemble/inspect.js"
import { type AssembleInput, loadContext, readSources } from "./assemble/load.js"
import { withSecretsOfOrigin } from "./assemble/rememberedSecrets.js"

/** The references of the templates, and then those of the `[Vars]` lines that they lead to. */
export const usedReferences = (
  templates: ReadonlyArray<ParsedTemplate>,
  given: VariableMap,
): Array<VariableReference> => {
  const definitions = new Map(
    templates.flatMap(({ definitions }) => definitions.value).map(({ name, line }) => [name, line]),
  )
  const used = new Set(
    templates.flatMap(({ includes, references }) => [...includes.flatMap(referencesIn), ...references]),
  )
  for (const reference of used) {
    const [name = ""] = namesIn([reference])
    const line = given.get(name)?.value ? undefined : definitions.get(name)
    for (const inner of line ? referencesIn(line) : []) used.add(inner)
  }
  return [...used]
}

export const explain = (
  input: AssembleInput,
  colors: Colors,
): Effect.Effect<Checked<string>, Failure, Files | Toolbox | Variables | Store> =>
  Effect.gen(function* () {
    const loaded = yield* loadContext(input)
    const templates = (yield* readSources(input)).map(parseTemplate)
    const { rememberedSecrets } = loaded.value
    const context = rememberedSecrets
      ? yield* withSecretsOfOrigin(templates, loaded.value, rememberedSecrets)
      : loaded.value
    const { value, findings } = after(loaded.findings, yield* inspect(templates, context))
    const {
      merged,
      variables,
      call: { notSecret },
    } = value
    const showsSecrets = input.showSecrets === true
    // Whatever is unknown stands as 1 in the request, which is no secret.
    const secrets = value.secrets.filter((secret) => secret !== UNKNOWN.text)
    const mask = showsSecrets ? UNMASKED : masker(secrets, notSecret)
    const references = usedReferences(value.templates, context.variables)
    return {
      value: renderExplanation({ merged, references, variables, mask, notSecret, showsSecrets }, colors),
      findings: findings.map((finding) => maskFinding(finding, mask)),
    }
  }).pipe(Effect.provide(makeFileCaches(input.cwd)))
