/** Builds a template for each security scheme, and chooses the templates that an operation includes. */

import { asData, asList, asString, type Data } from "../../core/contract/jsonOrYaml.js"
import { asDataList } from "../input.js"
import type { ImportedAssignment, TemplateModel } from "../model.js"
import { disableInvalidHeaders, header, passwordOptions } from "../pairs.js"
import { makeStemAllocator } from "../paths.js"
import { type TextReference, toUrlText } from "../text.js"
import { loginsOf, SCOPE } from "./oauth.js"
import { addLoss, inlineReference, type OpenApiContext } from "./references.js"
import type { Server } from "./servers.js"

export interface SecurityScheme {
  readonly definition: Data
  /** The first template sends a credential that the user supplies. The others log in. */
  readonly templates: ReadonlyArray<TemplateModel>
  /** The template that an operation includes. */
  readonly defaultTemplate: TemplateModel
}

const variableName = (scheme: string, suffix: string): string => {
  const stem = scheme
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .replace(/\W+/g, "_")
    .toUpperCase()
  return stem.endsWith(suffix) ? stem : `${stem}_${suffix}`
}

const partsOf = (
  scheme: Data,
  secret: (suffix: string) => TextReference,
  { losses }: OpenApiContext,
): Omit<TemplateModel, "path"> => {
  const bearer = (word: string): Omit<TemplateModel, "path"> => ({
    headers: [header("Authorization", `${word} `, secret("TOKEN"))],
  })
  const kind = asString(scheme.type === "http" ? scheme.scheme : scheme.type)
  const key = asString(scheme.name)
  switch (kind.toLowerCase()) {
    case "bearer":
    case "oauth2":
    case "openidconnect":
      return bearer("Bearer")
    case "basic":
      return passwordOptions("basic", [secret("USER")], [secret("PASSWORD")])
    case "digest":
      return passwordOptions("digest", [secret("USER")], [secret("PASSWORD")])
    case "apikey": {
      if (scheme.in === "query") return { query: [{ name: toUrlText([key]), value: [secret("KEY")] }] }
      const pair = scheme.in === "cookie" ? header("Cookie", `${key}=`, secret("KEY")) : header(key, secret("KEY"))
      return { headers: disableInvalidHeaders([pair], losses) }
    }
    default:
      losses.push({ kind: "auth scheme", text: `the ${kind} security scheme` })
      return scheme.type === "http" ? bearer(kind) : {}
  }
}

interface DescribedScheme {
  readonly name: string
  readonly definition: Data
  /** This template sends a credential that the user supplies. */
  readonly direct: TemplateModel
  readonly logins: ReadonlyArray<TemplateModel>
}

const describeScheme = (name: string, raw: unknown, base: Server, shared: OpenApiContext): DescribedScheme => {
  const context = { ...shared, losses: [] }
  const definition = inlineReference(raw, context)
  const secret = (suffix: string): TextReference => context.table.define(variableName(name, suffix), "")
  const parts = partsOf(definition, secret, context)
  const isOAuth = /^(oauth2|openIdConnect)$/i.test(asString(definition.type))
  const logins = isOAuth ? loginsOf(definition, secret, base, context) : []
  return {
    name,
    definition,
    direct: { ...parts, path: ["auth", name], notes: [name, asString(definition.description)], losses: context.losses },
    logins: logins.map(({ grant, auth }) => ({ path: ["auth", `${name} by ${grant}`], notes: [name], auth })),
  }
}

/** The names of the schemes in each choice of a `security` list. */
const choicesOf = (security: unknown): Array<Array<string>> => asDataList(security).map(Object.keys)

/**
 * Maps each scheme that operations include to the schemes that they accept instead of it, and never together with it.
 */
const alternativesIn = (lists: ReadonlyArray<unknown>): Map<string, Set<string>> => {
  const alternatives = new Map<string, Set<string>>()
  const all = [...new Set(lists)].map(choicesOf)
  for (const [first = [], ...others] of all)
    for (const name of first) alternatives.set(name, new Set([...(alternatives.get(name) ?? []), ...others.flat()]))
  for (const choice of all.flat())
    for (const name of choice) for (const partner of choice) alternatives.get(name)?.delete(partner)
  return alternatives
}

/**
 * An operation includes its scheme through a variable, if another template can replace the default one. Each such
 * template sets the variable to its own name, so naming it before the operation keeps the default one out. `lists`
 * holds each operation's `security`.
 */
export const schemesOf = (
  lists: ReadonlyArray<unknown>,
  base: Server,
  context: OpenApiContext,
): Map<string, SecurityScheme> => {
  const { root, table } = context
  const listed = inlineReference(root.components, context).securitySchemes ?? root.securityDefinitions
  const all = Object.entries(inlineReference(listed, context)).map(([name, raw]) =>
    describeScheme(name, raw, base, context),
  )
  const alternatives = alternativesIn(lists)
  const switches = new Map<string, string>()
  for (const { name, logins } of all) {
    if (logins.length > 0 || alternatives.get(name)?.size)
      switches.set(name, table.named(variableName(name, "LOGIN_TYPE")).variable)
  }
  // The writer names files in the same way and order.
  const stemOf = makeStemAllocator()
  return new Map(
    all.map(({ name, definition, direct, logins }) => {
      const replacedBy = switches.get(name)
      const replaces = [...switches]
        .filter(([other]) => alternatives.get(other)?.has(name))
        .map(([, variable]) => variable)
      const defaultIndex = Math.min(logins.length, 1)
      const stems = [direct, ...logins].map(({ path }) => stemOf(path).replace(/.*\//, ""))
      const hint = `To send a token that you have, set ${replacedBy}=${stems[0]}. It then takes the place of this file`
      const templates = [direct, ...logins].map((template, at): TemplateModel => {
        const own = at === defaultIndex || replacedBy === undefined ? [] : [replacedBy]
        const vars = [...own, ...replaces].map((variable) => ({ name: variable, value: [stems[at] ?? ""] }))
        return { ...template, vars, replacedBy, notes: [...(template.notes ?? []), at > 0 ? hint : ""] }
      })
      return [name, { definition, templates, defaultTemplate: templates[defaultIndex] ?? direct }]
    }),
  )
}

export interface Requirement {
  readonly schemes: ReadonlyArray<SecurityScheme>
  readonly vars: ReadonlyArray<ImportedAssignment>
}

/** Takes the first choice of an operation's `security`, or no scheme if authorization is optional. */
export const requirementOf = (
  security: unknown,
  all: ReadonlyMap<string, SecurityScheme>,
  context: OpenApiContext,
): Requirement => {
  const isOptional = choicesOf(security).some((names) => names.length === 0)
  const schemes: Array<SecurityScheme> = []
  const scopes = new Set<string>()
  for (const [name, listed] of Object.entries(isOptional ? {} : asData(asList(security)[0]))) {
    const scheme = all.get(name)
    if (scheme === undefined) addLoss(context, "auth scheme", `the security scheme ${name}, which is not described`)
    else schemes.push(scheme)
    if (scheme?.defaultTemplate.auth === undefined) continue
    if (scheme.definition.type !== "oauth2") scopes.add("openid")
    for (const scope of asList(listed)) scopes.add(asString(scope))
  }
  const value = [...scopes].join(" ").trim()
  return { schemes, vars: value === "" ? [] : [{ name: context.table.named(SCOPE).variable, value: [value] }] }
}
