/** `[Auth]`: a call's authentication, in `Key=value` lines. */

import { type Checked, clean, collect, refused } from "../diagnostics/checked.js"
import { type Findings, fatalAt } from "../diagnostics/finding.js"
import { blaming, invalidChoice, type Problem, prefixed } from "../diagnostics/problem.js"
import { basicAuthorization, headerProblem, isToken } from "../http/headers.js"
import type { Header } from "../http/request.js"
import type { Line } from "../syntax/line.js"
import { hasUnknown, splitAt, textOf } from "../syntax/pieces.js"
import { excerpt } from "../text/display.js"
import { isSecretName } from "../values/secretName.js"
import { milliseconds } from "./config.js"
import type { Section } from "./section.js"

export const GRANTS = ["client_credentials", "password", "authorization_code", "device"] as const

export type Grant = (typeof GRANTS)[number]

export const CLIENT_AUTHS = ["basic", "body"] as const

export type ClientAuth = (typeof CLIENT_AUTHS)[number]

/** Each of these keys is followed by a dot and a parameter's name, as in `TokenParam.resource`. */
const PARAMETER_KEYS = ["TokenParam", "AuthParam"] as const

type ParameterKey = (typeof PARAMETER_KEYS)[number]

export const isParameterKey = (key: string): key is ParameterKey => PARAMETER_KEYS.some((one) => one === key)

const OAUTH_KEYS = [
  "Issuer",
  "TokenUrl",
  "AuthUrl",
  "DeviceUrl",
  "ClientSecret",
  "Scope",
  "Audience",
  "User",
  "Password",
  "RedirectUrl",
  "ClientAuth",
  ...PARAMETER_KEYS,
] as const

export const AUTH_KEYS = [
  "Type",
  "Token",
  "Template",
  "Header",
  "Prefix",
  "Lifetime",
  "Grant",
  "ClientId",
  ...OAUTH_KEYS,
] as const

export type AuthKey = (typeof AUTH_KEYS)[number]

export type AuthValues = Readonly<Partial<Record<AuthKey | `${ParameterKey}.${string}`, string>>>

interface AuthType {
  readonly needs: (values: AuthValues) => ReadonlyArray<AuthKey>
  readonly takes: ReadonlyArray<AuthKey>
  /** Builds the Authorization header, for a type that needs no token request. */
  readonly header?: (values: AuthValues) => Header
}

const NEEDED_BY_GRANT: Readonly<Record<string, ReadonlyArray<AuthKey>>> = {
  password: ["User", "Password"],
  authorization_code: ["AuthUrl"],
  device: ["DeviceUrl"],
}

const oauthNeeds = ({ Grant = "", Issuer }: AuthValues): Array<AuthKey> => {
  const keys: Array<AuthKey> = ["Grant", "ClientId", "TokenUrl", ...(NEEDED_BY_GRANT[Grant] ?? [])]
  // With an Issuer, discovery finds the URLs.
  return keys.filter((key) => !(Issuer && key.endsWith("Url")))
}

const TYPES = {
  basic: {
    needs: () => ["User"],
    takes: ["User", "Password"],
    header: ({ User, Password = "" }) => basicAuthorization(`${User}:${Password}`),
  },
  bearer: {
    needs: () => ["Token"],
    takes: ["Token"],
    header: ({ Token }) => ({ name: "Authorization", value: `Bearer ${Token}` }),
  },
  login: { needs: () => ["Template"], takes: ["Template", "Header", "Prefix", "Lifetime"] },
  oauth2: { needs: oauthNeeds, takes: ["Grant", "ClientId", ...OAUTH_KEYS, "Header", "Prefix"] },
  none: { needs: () => [], takes: [] },
} satisfies Record<string, AuthType>

export type AuthTypeName = keyof typeof TYPES

export const AUTH_TYPES = Object.keys(TYPES) as Array<AuthTypeName>

export interface AuthSection {
  readonly type: AuthTypeName
  readonly values: AuthValues
  readonly lines: ReadonlyArray<Line>
  /** The line of `Template=`, unless its value is unknown. */
  readonly templateLine: Line | undefined
}

const httpUrl = (value: string): string | undefined =>
  /^https?:\/\//i.test(value) && URL.canParse(value) ? undefined : "must be an http:// or https:// address"

const isLoopback = (url: string): boolean =>
  /^http:\/\/(127\.0\.0\.1|localhost|\[::1\])(:\d+)?(\/|$)/.test(url) && URL.canParse(url)

const oneOf =
  (choices: ReadonlyArray<string>) =>
  (value: string): Problem | undefined =>
    choices.includes(value) ? undefined : invalidChoice(choices, value, "is unknown")

/** For an invalid value, each validator returns a message that the key's name is put in front of. */
const VALIDATORS: Partial<Record<AuthKey, (value: string) => Problem | undefined>> = {
  Grant: oneOf(GRANTS),
  ClientAuth: oneOf(CLIENT_AUTHS),
  Lifetime: (value) => ((milliseconds(value) ?? 0) > 0 ? undefined : "must be a time such as 15m"),
  Header: (value) => (isToken(value) ? undefined : "must be the name of a header"),
  Token: (value) => headerProblem({ name: "", value }),
  Prefix: (value) => headerProblem({ name: "", value }),
  RedirectUrl: (value) =>
    isLoopback(value) ? undefined : "must be on this machine, such as http://127.0.0.1:8765/callback",
  Issuer: httpUrl,
  TokenUrl: httpUrl,
  AuthUrl: httpUrl,
  DeviceUrl: httpUrl,
}

interface Pair {
  readonly key: AuthKey
  /** The key, with the name of its parameter if it has one. */
  readonly fullKey: string
  readonly text: string
  readonly isKnown: boolean
  readonly line: Line
}

/** Splits `TokenParam.NAME` at its first dot. A key ignores case, and a parameter's name does not. */
const parseKey = (written: string): { readonly key: AuthKey | undefined; readonly parameter: string } => {
  const dot = written.indexOf(".")
  const word = (dot < 0 ? written : written.slice(0, dot)).toLowerCase()
  const key = (dot < 0 ? AUTH_KEYS : PARAMETER_KEYS).find((one) => one.toLowerCase() === word)
  return { key, parameter: dot < 0 ? "" : written.slice(dot + 1) }
}

/** No message shows a value, since most are secrets. */
const parsePair = (line: Line): Checked<Pair | undefined> => {
  const [name, value] = splitAt(line.pieces, "=")
  if (value === undefined) return refused(fatalAt(line, "A line of [Auth] must be Key=value"))
  const { key, parameter } = parseKey(textOf(name))
  if (key === undefined)
    return refused(fatalAt(line, invalidChoice(AUTH_KEYS, textOf(name), `Unknown key ${excerpt(textOf(name))}`)))
  if (isParameterKey(key) && hasUnknown(name)) return clean(undefined)
  if (isParameterKey(key) && !/^\S+$/.test(parameter))
    return refused(fatalAt(line, { message: `${key} needs a parameter's name, as in ${key}.resource=`, word: key }))
  const fullKey = parameter ? `${key}.${parameter}` : key
  const pair = { key, fullKey, text: textOf(value), isKnown: !hasUnknown(value), line }
  const problem = pair.isKnown && pair.text !== "" ? VALIDATORS[key]?.(pair.text) : undefined
  return { value: pair, findings: problem ? [fatalAt(line, prefixed(`${key} `, blaming(pair.text, problem)))] : [] }
}

const keyFindings = (name: AuthTypeName, pairs: ReadonlyArray<Pair>, values: AuthValues, typeLine: Line): Findings => {
  const { needs, takes }: AuthType = TYPES[name]
  const unexpected = pairs.filter(({ key }) => key !== "Type" && !takes.includes(key))
  const repeats = pairs.filter((pair) => pairs.find(({ fullKey }) => fullKey === pair.fullKey) !== pair)
  const missing = needs(values).filter((key) => !values[key])
  const discovery = missing.some((key) => key.endsWith("Url")) ? ", or Issuer= to discover the addresses" : ""
  return [
    ...unexpected.map(({ key, line }) => fatalAt(line, { message: `Type=${name} takes no ${key}`, word: key })),
    ...repeats.map(({ key, fullKey, line }) => fatalAt(line, { message: `${excerpt(fullKey)} set twice`, word: key })),
    ...(missing.length > 0
      ? [fatalAt(typeLine, `Type=${name} needs ${missing.map((key) => `${key}=`).join(" and ")}${discovery}`)]
      : []),
    ...(name === "basic" && values.User?.includes(":")
      ? [fatalAt(typeLine, "With Type=basic, User cannot hold a colon")]
      : []),
  ]
}

const parseAuth = (lines: ReadonlyArray<Line>): Checked<Array<AuthSection>> => {
  const { value: pairs, findings } = collect(lines.map(parsePair))
  const typePair = pairs.find(({ key }) => key === "Type")
  const type = AUTH_TYPES.find((name) => name === typePair?.text.toLowerCase())
  if (typePair === undefined || type === undefined) {
    const problem = typePair
      ? invalidChoice(AUTH_TYPES, typePair.text, "Unknown Type")
      : `[Auth] needs Type=. Use one of ${AUTH_TYPES.join(", ")}`
    const line = typePair?.isKnown === false ? undefined : (typePair?.line ?? lines[0])
    return { value: [], findings: line ? [...findings, fatalAt(line, problem)] : findings }
  }
  const values: AuthValues = Object.fromEntries(pairs.map(({ fullKey, text }) => [fullKey, text]))
  const templateLine = pairs.find(({ key, isKnown }) => key === "Template" && isKnown)?.line
  return {
    value: [{ type, values, lines, templateLine }],
    findings: [...findings, ...keyFindings(type, pairs, values, typePair.line)],
  }
}

export const auth: Section<AuthSection> = { merge: "overwrite", parse: parseAuth }

export const keysTakenBy = (type: AuthTypeName): ReadonlyArray<AuthKey> => TYPES[type].takes

export const authHeader = ({ type, values }: AuthSection): Header | undefined =>
  (TYPES[type] as AuthType).header?.(values)

/** The name of the header that carries the section's password or token. */
export const authHeaderName = ({ values }: AuthSection): string => values.Header || "Authorization"

/** The parameters that the `TokenParam.NAME` or `AuthParam.NAME` lines give. */
export const oauthParameters = (values: AuthValues, key: ParameterKey): Record<string, string> =>
  Object.fromEntries(
    Object.entries(values).flatMap(([name, value = ""]) =>
      name.startsWith(`${key}.`) ? [[name.slice(key.length + 1), value]] : [],
    ),
  )

/** Whether a key, as it is written, holds a secret. An assertion is a signed token that stands in for a password. */
export const isSecretAuthKey = (written: string): boolean => {
  const dot = written.indexOf(".")
  if (dot < 0) return /^(password|token|clientsecret)$/i.test(written)
  return isSecretName(written.slice(dot + 1)) || written.endsWith("assertion")
}

export const authSecrets = ({ type, values }: AuthSection): Array<string> =>
  (type === "oauth2"
    ? Object.entries(values).map(([key, value]) => (isSecretAuthKey(key) ? value : undefined))
    : [values.Password, values.Token]
  ).filter((value) => value !== undefined)
