/** Attaches a login to a bound call. The login request itself is made when the call is sent or printed. */

import * as Effect from "effect/Effect"
import type { Login } from "../../core/call/call.js"
import type { ParsedTemplate } from "../../core/call/template.js"
import type { Checked } from "../../core/diagnostics/checked.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { distinct, hasFatal } from "../../core/diagnostics/finding.js"
import { type AuthSection, authHeaderName } from "../../core/sections/auth.js"
import { milliseconds } from "../../core/sections/config.js"
import { namesEditedAfter } from "../../core/sections/headers.js"
import { extend } from "../../core/text/objects.js"
import type { BindResult, BindServices } from "./bind.js"
import { bindForOrigin } from "./bindForOrigin.js"
import { bindLogin } from "./bindLogin.js"
import type { CompiledCall } from "./compile.js"
import { compile } from "./compile.js"
import type { CallContext } from "./context.js"
import { findLoginTemplate, loginPath } from "./loginTemplate.js"

const templateLogin = (
  section: AuthSection,
  file: string,
  { value: call, sections }: BindResult,
): Login | undefined => {
  const { Prefix, Lifetime = "" } = section.values
  return (
    call && {
      type: "login",
      file,
      request: call,
      header: authHeaderName(section),
      prefix: Prefix ?? "Bearer",
      lifetimeMs: milliseconds(Lifetime),
      identity: JSON.stringify([Lifetime, sections?.identity()]),
    }
  )
}

const attachTemplateLogin = (
  bound: BindResult,
  section: AuthSection,
  { value: template, findings: readFindings }: Checked<ParsedTemplate | undefined>,
  context: CallContext,
): Effect.Effect<BindResult, Failure, BindServices> => {
  if (template === undefined) {
    const findings = distinct([...bound.findings, ...readFindings])
    return Effect.succeed(hasFatal(findings) ? { ...bound, value: undefined, findings } : bound)
  }
  const loginContext = extend(context, { rememberedCookies: undefined, isLogin: true })
  const loginCall = bindForOrigin([template], loginContext, (originContext) =>
    Effect.flatMap(compile([template], originContext), (compiled) => bindLogin(compiled, originContext)),
  )
  return Effect.map(loginCall, (result) => {
    const login = templateLogin(section, template.source.name, result)
    const warnings = result.findings.length === 0 ? bound.findings : distinct([...bound.findings, ...result.findings])
    bound.value?.keepSecrets?.(result.secrets)
    return {
      value: login && bound.value && extend(bound.value, { login: () => login, warnings }),
      findings: warnings,
      secrets: bound.value?.secrets?.() ?? [],
      templates: bound.templates,
    }
  })
}

const withLogin = (
  bound: BindResult,
  section: AuthSection,
  { loginTemplate }: CompiledCall,
  context: CallContext,
): Effect.Effect<BindResult, Failure, BindServices> => {
  const { type, values } = section
  if (type === "oauth2") {
    const [header, prefix] = [authHeaderName(section), values.Prefix ?? "Bearer"]
    const login: Login = { type, values, header, prefix, identity: JSON.stringify(values) }
    return Effect.succeed({ ...bound, value: bound.value && extend(bound.value, { login: () => login }) })
  }
  if (type !== "login") return Effect.succeed(bound)
  // A value may have brought in another `[Auth]`, so the plan's template counts only if it is the same file.
  const planned = loginTemplate?.value
  if (loginTemplate && planned && planned.source.name === loginPath(section))
    return attachTemplateLogin(bound, section, loginTemplate, context)
  return Effect.flatMap(findLoginTemplate(section, bound.templates, context.cwd), (found) =>
    attachTemplateLogin(bound, section, found, context),
  )
}

/** A call whose headers override `[Auth]` does not log in. */
export const attachLogin = (
  bound: BindResult,
  compiled: CompiledCall,
  context: CallContext,
): Effect.Effect<BindResult, Failure, BindServices> => {
  const { value, sections } = bound
  const section = sections?.merged.Auth?.[0]
  if (value === undefined || sections === undefined || section === undefined) return Effect.succeed(bound)
  const edited = namesEditedAfter(sections.merged.Headers, section.lines[0], bound.templates)
  if (!edited.includes(authHeaderName(section).toLowerCase()) && !edited.includes("cookie"))
    return withLogin(bound, section, compiled, context)
  return Effect.gen(function* () {
    const { headerSentBy, withoutAuth } = yield* Effect.promise(() => import("./overriddenAuth.js"))
    const header = yield* headerSentBy(section, bound.templates, context)
    return yield* edited.includes(header.toLowerCase())
      ? withoutAuth(bound, sections, context)
      : withLogin(bound, section, compiled, context)
  })
}
