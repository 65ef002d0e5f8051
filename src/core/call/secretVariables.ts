/** Gives each secret of a call the name of a variable. */

import { isJsonType, mediaTypeOf, URL_ENCODED } from "../http/mediaType.js"
import { decodeFormValue } from "../http/percent.js"
import type { Header } from "../http/request.js"
import { fromBytes } from "../text/bytes.js"
import { isJson } from "../text/quoting.js"
import { namedSecretSpans } from "../values/namedSecrets.js"
import { isSecretName, isSecretValue, type NotSecret } from "../values/secretName.js"
import { isDistinctive, secretsInHeaders, secretsInRequest } from "../values/secrets.js"
import { encodingsOf, type NamedSecret, type SecretEncoding } from "../values/secretUses.js"
import type { Call } from "./call.js"

/** The encoding that a value needs inside the call's body. */
export const bodyEncodingOf = ({ headers }: Call): SecretEncoding => {
  const type = mediaTypeOf(headers)
  if (type === URL_ENCODED) return "url"
  return isJsonType(type) ? "json" : "none"
}

const variableName = (label: string): string =>
  label
    .replace(/(?<=[a-z])(?=[A-Z])/g, "_")
    .toUpperCase()
    .replace(/\W+/g, "_")
    .replace(/^(?=\d)/, "_")

const decoded = (text: string, encoding: SecretEncoding): string => {
  if (encoding === "url") return decodeFormValue(text)
  return encoding === "json" && isJson(`"${text}"`) ? JSON.parse(`"${text}"`) : text
}

/** Each secret is named after the key, the field or the parameter that holds it. */
const namedInText = (text: string, encoding: SecretEncoding, notSecret: NotSecret | undefined): Array<NamedSecret> =>
  namedSecretSpans(text, notSecret).map(({ from, to }) => {
    const written = text.slice(from, to)
    const value = decoded(written, encoding)
    const words = text.slice(Math.max(0, from - 100), from).match(/[\w-]+/g)
    return {
      name: variableName(words?.findLast((word) => isSecretName(word)) ?? "SECRET"),
      value: encodingsOf(value).includes(written) ? value : written,
    }
  })

const namedInHeader = (header: Header, notSecret: NotSecret | undefined): Array<NamedSecret> => {
  const { name, value } = header
  const found = secretsInHeaders([header], notSecret)
  if (/^(proxy-)?authorization$/i.test(name)) {
    const names = /^basic\s/i.test(value) ? ["CREDENTIALS", "PASSWORD"] : ["TOKEN"]
    return found.map((secret, index) => ({ name: names[index] ?? "SECRET", value: secret }))
  }
  const values = found.length === 0 && isSecretValue(name, value, notSecret) ? [value] : found
  return values.map((secret) => ({ name: variableName(name.replace(/^x-/i, "")), value: secret }))
}

/** Drops `user:password` where the password is listed too, so that the user's name stays readable. */
const passwordsIn = (call: Call): Array<string> =>
  secretsInRequest(call).filter((secret, _, all) => !all.some((other) => other !== "" && secret.endsWith(`:${other}`)))

/** A secret keeps the name that it has in the environment or in `.env`. No other secret takes a name from there. */
export const secretVariablesOf = (call: Call): Array<NamedSecret> => {
  const { url, headers, options, body = [], notSecret, environment } = call
  const bodyText = body.map((part) => (part instanceof Uint8Array ? fromBytes(part) : "")).join("")
  const known = call.secrets?.() ?? []
  const found = [
    ...headers.flatMap((header) => namedInHeader(header, notSecret)),
    ...namedInText(url, "url", notSecret),
    ...namedInText(bodyText, bodyEncodingOf(call), notSecret),
    ...passwordsIn(call).map((value) => ({ name: "PASSWORD", value })),
    ...known.map((value) => ({ name: "SECRET", value })),
  ]
  const values = new Set(found.map(({ value }) => value))
  const sent = [url, ...headers.map(({ value }) => value), ...options.flat(), bodyText].join("\n")
  const isSent = (value: string): boolean =>
    encodingsOf(value).some((form) => values.has(form) || (isDistinctive(value) && sent.includes(form)))
  const secrets = Object.entries(environment.all())
    .filter(([name, value]) => /^[a-z_]\w*$/i.test(name) && isSecretValue(name, value, notSecret))
    .filter(([, value]) => value !== "" && isSent(value))
    .map(([name, value]) => ({ name, value }))

  const covered = new Set(["", ...secrets.flatMap(({ value }) => encodingsOf(value))])
  const taken = new Set<string>()
  for (const { name: baseName, value } of found) {
    if (covered.has(value)) continue
    let name = baseName
    for (let count = 2; taken.has(name) || environment.get(name) !== undefined; count++) name = `${baseName}_${count}`
    taken.add(name)
    secrets.push({ name, value })
    for (const form of encodingsOf(value)) covered.add(form)
  }
  return secrets
}
