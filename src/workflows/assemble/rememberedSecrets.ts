/** Gives a call only the remembered secrets that came from its own origin. For any other origin they are unset. */

import * as Effect from "effect/Effect"
import { allReferences, type ParsedTemplate } from "../../core/call/template.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import type { Findings } from "../../core/diagnostics/finding.js"
import { warning } from "../../core/diagnostics/finding.js"
import { originOf, splitUrl } from "../../core/http/url.js"
import { namesIn } from "../../core/sections/vars.js"
import { textOf } from "../../core/syntax/pieces.js"
import { overlay } from "../../core/values/scope.js"
import { isDistinctive } from "../../core/values/secrets.js"
import type { Files } from "../../services/Files.js"
import type { BindResult, BindServices } from "./bind.js"
import type { TemplateReader } from "./caches.js"
import type { CallContext } from "./context.js"
import { mergeLeniently } from "./definitions.js"
import { resolveIncludes } from "./includes.js"
import type { RememberedSecret, RememberedSecrets } from "./variables.js"

type Secrets = ReadonlyArray<RememberedSecret>

const contextWith = (context: CallContext, { otherVariables }: RememberedSecrets, secrets: Secrets): CallContext => ({
  ...context,
  variables: overlay(otherVariables, new Map(secrets.map(({ name, variable }) => [name, variable]))),
})

/** Whether the call can go to `origin`, as far as that shows before any executable has run. */
const mayGoTo = (
  origin: string,
  named: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
): Effect.Effect<boolean, Failure, Files | TemplateReader> =>
  Effect.map(resolveIncludes(named, { ...context, lenient: true }), ({ value: templates }) => {
    const { Host = [] } = mergeLeniently(templates, context.variables).merged
    const pieces = Host.flatMap((line) => line.pieces)
    const unknownAt = pieces.findIndex(({ kind }) => kind === "unknown")
    const known = textOf(unknownAt < 0 ? pieces : pieces.slice(0, unknownAt))
    return splitUrl(known).host === "" || originOf(known) === origin
  })

/** The host may itself come from a secret, so each origin is tried with its own secrets, the latest first. */
const secretsFor = (
  templates: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
  remembered: RememberedSecrets,
): Effect.Effect<Secrets, Failure, Files | TemplateReader> =>
  Effect.gen(function* () {
    for (const origin of new Set(remembered.secrets.map(({ givenBy }) => givenBy).reverse())) {
      const secrets = remembered.secrets.filter(({ givenBy }) => givenBy === origin)
      if (origin && (yield* mayGoTo(origin, templates, contextWith(context, remembered, secrets)))) return secrets
    }
    return []
  })

/** The settings of an OAuth login go to the provider, and all else goes to the call's host. */
const goesElsewhere = ({ givenBy, variable }: RememberedSecret, { value: call }: BindResult): boolean => {
  const login = call?.login?.()
  const values = login?.type === "oauth2" ? login.values : {}
  const isInLogin = variable.value !== "" && Object.values(values).some((value) => value?.includes(variable.value))
  const urls = [call?.url, ...(isInLogin ? [values.Issuer, values.TokenUrl, values.AuthUrl, values.DeviceUrl] : [])]
  return urls.some((url) => url && originOf(url) !== givenBy)
}

/** Explains why a secret is unset, if the call failed or if the secret was stored without an origin. */
const withheldWarnings = (withheld: Secrets, { value: call, templates }: BindResult): Findings => {
  const used = namesIn(allReferences(templates))
  return withheld
    .filter(({ name, givenBy }) => used.includes(name) && (call === undefined || givenBy === undefined))
    .map(({ name, givenBy }) =>
      warning(
        givenBy
          ? `The remembered ${name} is a secret from ${givenBy}, so it is unset for any other origin`
          : `The remembered ${name} is a secret that was stored without its origin, so it is unset. Repeat the call that captures it`,
      ),
    )
}

/** Adds the origin's secrets to the context of a call that is only inspected, and not sent. */
export const withSecretsOfOrigin = (
  templates: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
  remembered: RememberedSecrets,
): Effect.Effect<CallContext, Failure, Files | TemplateReader> =>
  Effect.map(secretsFor(templates, context, remembered), (secrets) => contextWith(context, remembered, secrets))

/** An executable can change the host. A call that then goes elsewhere is bound again, without the secrets. */
export const bindWithSecretsOfOrigin = <R>(
  templates: ReadonlyArray<ParsedTemplate>,
  context: CallContext,
  remembered: RememberedSecrets,
  bindIn: (context: CallContext) => Effect.Effect<BindResult, Failure, BindServices | R>,
): Effect.Effect<BindResult, Failure, BindServices | R> =>
  Effect.gen(function* () {
    const bindWith = (secrets: Secrets): Effect.Effect<BindResult, Failure, BindServices | R> =>
      Effect.flatMap(bindIn(contextWith(context, remembered, secrets)), (bound) => {
        const allowed = secrets.filter((secret) => !goesElsewhere(secret, bound))
        if (allowed.length < secrets.length) return bindWith(allowed)
        const withheld = remembered.secrets.filter((secret) => !secrets.includes(secret))
        const findings = [...withheldWarnings(withheld, bound), ...bound.findings]
        const values = remembered.secrets.map(({ variable }) => variable.value).filter(isDistinctive)
        const value = bound.value && { ...bound.value, warnings: findings }
        return Effect.succeed({ ...bound, value, findings, secrets: [...bound.secrets, ...values] })
      })
    return yield* bindWith(yield* secretsFor(templates, context, remembered))
  })
