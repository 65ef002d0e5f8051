/** Collects the secret values in variables, headers, requests and expanded lines. */

import type { Hop } from "../http/exchange.js"
import { isNamed } from "../http/headers.js"
import type { Header, HttpRequest } from "../http/request.js"
import { credentialsInUrl } from "../http/url.js"
import type { Line } from "../syntax/line.js"
import { fromLatin1 } from "../text/bytes.js"
import { flat, flatMap } from "../text/lists.js"
import type { Variable, VariableMap } from "./scope.js"
import type { NotSecret } from "./secretName.js"
import { isSecretName, isSecretValue, mayNameSecret } from "./secretName.js"

/** A short value could occur in any text, so it is masked only where it is known to be a secret. */
export const isDistinctive = (value: string): boolean => value.length >= 6

export type NamedVariable = readonly [string, Variable]

export const secretVariables = (variables: Iterable<NamedVariable>, notSecret?: NotSecret): Array<NamedVariable> =>
  [...variables].filter(([name, { value, secret }]) => secret || isSecretValue(name, value, notSecret))

export const secretValues = (variables: Iterable<NamedVariable>, notSecret?: NotSecret): Array<string> =>
  secretVariables(variables, notSecret).map(([, { value }]) => value)

const HIDDEN: Variable = { value: "", unknown: true }

/** Wraps the variables so that the value of each secret is unknown. */
export const withoutSecrets = (variables: VariableMap): VariableMap => ({
  get: (name) => {
    const variable = variables.get(name)
    if (!variable?.value || !(variable.secret || isSecretName(name))) return variable
    return variable.warning ? { ...HIDDEN, warning: variable.warning } : HIDDEN
  },
  keys: () => variables.keys(),
})

const afterFirst = (text: string, mark: string): string => text.slice(text.indexOf(mark) + 1).trim()

const basicPassword = (value: string): Array<string> => {
  const encoded = /^basic\s+([a-z\d+/]+)=*$/i.exec(value)?.[1]
  return encoded === undefined || encoded.length % 4 === 1 ? [] : [afterFirst(fromLatin1(atob(encoded)), ":")]
}

/** A short value, as in `theme=dark`, is masked only beside its name. */
const cookieSecret = (pair: string): string => {
  const value = afterFirst(pair, "=")
  return isDistinctive(value) ? value : pair.trim()
}

export const secretsInHeaders = (headers: ReadonlyArray<Header>, notSecret?: NotSecret): Array<string> =>
  flatMap(headers, (header) => {
    const { value } = header
    if (!mayNameSecret(header.name)) return []
    if (/^(proxy-)?authorization$/i.test(header.name)) return [afterFirst(value, " "), ...basicPassword(value)]
    if (isNamed(header, "cookie")) return value.split(";").map(cookieSecret)
    if (isNamed(header, "set-cookie")) return [cookieSecret(value.replace(/;.*/s, ""))]
    return isSecretValue(header.name, value, notSecret) && isDistinctive(value) ? [value] : []
  })

const CREDENTIAL_OPTION =
  /^(?:-[a-zA-Z]*[uUa]|--(?:(?:proxy-)?(?:user|pass|tlspassword)|auth|oauth2-bearer|cert-key-pass|(?:http-|ftp-|proxy-)?password))(?:=(.*)|$)|^-[uU](.+:.*)/s
const CERTIFICATE_OPTION = /^(?:-[a-zA-Z]*E|--(?:proxy-)?cert)(?:=(.*)|$)|^-E(.+)/s

/** The value of the option at `index`, which is attached to it or is the next word. */
const optionValue = (option: RegExp, words: ReadonlyArray<string>, index: number): string | undefined => {
  const match = option.exec(words[index] ?? "")
  return match ? (match[1] ?? match[2] ?? words[index + 1]) : undefined
}

/** In curl's `FILE:PASSPHRASE`, a colon belongs to the file if it is escaped or follows a drive letter. */
const passphraseIn = (certificate: string): Array<string> =>
  /^(?!pkcs11:)(?:[a-z]:[\\/]|(?![a-z]:[\\/]))(?:\\.|[^\\:])*:(.+)/is.exec(certificate)?.slice(1) ?? []

/** Credentials that backend options carry, as in `-u user:password` or `--header "Cookie: …"`. */
const secretsInOptions = (words: ReadonlyArray<string>, notSecret: NotSecret | undefined): Array<string> =>
  flatMap(words, (word, index) => {
    const [, name = "", value = ""] = /^(?:-H|--header=)?([\w-]+):\s*(.*)/s.exec(word) ?? []
    if (isSecretName(name) && !name.startsWith("-")) return secretsInHeaders([{ name, value }], notSecret)
    const given = optionValue(CREDENTIAL_OPTION, words, index)
    if (given) return [given, afterFirst(given, ":")]
    const certificate = optionValue(CERTIFICATE_OPTION, words, index)
    return certificate ? passphraseIn(certificate) : []
  })

export const secretsInRequest = (
  request: HttpRequest & { readonly notSecret?: NotSecret | undefined },
): Array<string> => {
  const credentials = credentialsInUrl(request.url)
  return [
    ...secretsInHeaders(request.headers, request.notSecret),
    ...secretsInOptions(flat(request.options), request.notSecret),
    ...(request.cookies ?? []).map(({ name, value }) => cookieSecret(`${name}=${value}`)),
    ...(credentials === undefined ? [] : [credentials, afterFirst(credentials, ":") || credentials.slice(0, -1)]),
  ]
}

/** The text of each run of secret pieces. */
export const secretsInLines = (lines: ReadonlyArray<Line>): Array<string> => {
  const secrets: Array<string> = []
  for (const { pieces, expansion } of lines) {
    if (expansion === undefined) continue
    let run = ""
    for (const { text, secret } of pieces) {
      if (!secret && run !== "") secrets.push(run)
      run = secret ? run + text : ""
    }
    if (run !== "") secrets.push(run)
  }
  return secrets
}

export const secretsInHop = ({ request, response }: Hop, notSecret?: NotSecret): Array<string> =>
  secretsInHeaders(request.headers.concat(response?.headers ?? []), notSecret)
