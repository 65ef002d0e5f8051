/** Finding credentials, and masking them in what a test run shows. */
import { escapeJson, type Variable } from "../expand/variables.js"
import { isNamed } from "../http/headers.js"
import { decodePercent, encodeFully, encodePath, encodeQueryPart } from "../http/percent.js"
import type { Header, Request } from "../http/request.js"
import { credentialsOf, splitUrl } from "../http/url.js"
import { escapeRegExp, fromLatin1, splitLines, toBase64, toBytes } from "../text/bytes.js"

const MASK = "***"

/** A shorter value is likely to turn up in any text, so it is masked only where it is known to be a secret. */
export const isDistinctive = (value: string): boolean => value.length >= 6

export const isSecretName = (name: string): boolean => /token|secret|password|key/i.test(name)

export const secretValues = (variables: ReadonlyMap<string, Variable>): Array<string> =>
  [...variables].flatMap(([name, { value }]) => (isSecretName(name) ? [value] : []))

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

export const secretsInHeaders = (headers: ReadonlyArray<Header>): Array<string> =>
  headers.flatMap((header) => {
    const { value } = header
    if (/^(proxy-)?authorization$/i.test(header.name)) return [afterFirst(value, " "), ...basicPassword(value)]
    if (isNamed(header, "cookie")) return value.split(";").map(cookieSecret)
    if (isNamed(header, "set-cookie")) return [cookieSecret(value.replace(/;.*/s, ""))]
    return /token|secret|password|api-?key/i.test(header.name) ? [value] : []
  })

/** Credentials that backend options carry, as in `-u user:password` or `--header "Cookie: …"`. */
const secretsInOptions = (words: ReadonlyArray<string>): Array<string> =>
  words.flatMap((word, index) => {
    const [, name, value = ""] = /((?:proxy-)?authorization|cookie):\s*(.*)/is.exec(word) ?? []
    if (name !== undefined) return secretsInHeaders([{ name, value }])
    const flag = /^(-[a-zA-Z]*[ua]|--(user|auth|oauth2-bearer|(http-)?password))(=|$)/.exec(word)
    const given = flag && (flag[0].endsWith("=") ? afterFirst(word, "=") : words[index + 1])
    return given ? [given, afterFirst(given, ":")] : []
  })

export const secretsInRequest = (request: Request): Array<string> => {
  const credentials = credentialsOf(splitUrl(request.url))
  return [
    ...secretsInHeaders(request.headers),
    ...secretsInOptions(request.options.flat()),
    ...(request.cookies ?? []).map(({ name, value }) => cookieSecret(`${name}=${value}`)),
    ...(credentials === undefined ? [] : [credentials, afterFirst(credentials, ":") || credentials.slice(0, -1)]),
  ]
}

/** Inside a longer base64 text, a value shows in one of three ways, by how many bytes stand before it. */
const base64Forms = (secret: string): Array<string> => {
  const size = toBytes(secret).length
  const inner = [0, 1, 2].map((before) =>
    toBase64("x".repeat(before) + secret).slice(Math.ceil((before * 4) / 3), Math.floor(((before + size) * 4) / 3)),
  )
  const forms = [toBase64(secret), ...inner.filter((form) => form.length >= 6)]
  return forms.flatMap((form) => [form, encodeFully(form), form.replaceAll("+", "-").replaceAll("/", "_")])
}

const formsOf = (secret: string): Array<string> => {
  const json = escapeJson(secret)
  const ascii = json.replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`)
  const url = [encodeFully(secret), encodeQueryPart(encodeFully(secret)), encodeQueryPart(secret), encodePath(secret)]
  const plain = [
    secret,
    decodePercent(secret),
    secret.replace(/^"(.*)"$/s, "$1"),
    json,
    ascii,
    json.replaceAll("/", "\\/"),
  ]
  return [
    ...plain,
    // A report quotes bodies that are JSON themselves.
    ...plain.map(escapeJson),
    ...url,
    ...[encodeFully(secret).replaceAll("%20", "+"), encodeFully(secret).replace(/%(2[1789A])/g, decodePercent)],
    ...base64Forms(secret),
    // What is left of a value that a line break or a comment cut.
    ...splitLines(secret).flatMap((line) => [line.trim(), line.replace(/#.*/, "").trim(), line.replaceAll("`#", "#")]),
  ]
}

/** A very short value is masked only where it stands alone, or a report would be all stars. */
const patternOf = (form: string): string =>
  form.length < 4 ? `(?<![a-z\\d])${escapeRegExp(form)}(?![a-z\\d])` : escapeRegExp(form)

/** Each matches what stands before a credential, and then the credential, unless that is only a `${NAME}`. */
const WRITTEN_OUT = [
  /^(\s*(?:(?:proxy-)?authorization|cookie):\s*(?:(?:bearer|basic) +|(?!(?:bearer|basic) )))(?!.*\$[{(])\S.*$/gim,
  /(:\/\/[^\s:/@]*:)(?!\$\{[^}]*\}@)[^\s/]+(?=@)/g,
  /((?<!\S)(?:-[a-zA-Z]*[ua]|--user|--auth)[ =]["']?[^\s:]*:)(?!\$\{)\S+/g,
  /((?:token|secret|password|key)[\w.-]{0,40}=)(?!["']?\$\{[^}]*\}["']?(?:[\s&]|$))(?:"[^"\n]*"|'[^'\n]*'|[^\s&"'])+/gi,
]

/** Lines of templates and flows are shown too, some of which never became a request whose secrets are known. */
const maskWrittenOut = (text: string): string =>
  WRITTEN_OUT.reduce((masked, pattern) => masked.replace(pattern, `$1${MASK}`), text)

/** Longer forms would overflow a regular expression. */
const LONGEST_PATTERN = 2000

export type Mask = (text: string) => string

export const masker = (secrets: Iterable<string>): Mask => {
  let forms: Array<{ readonly form: string; readonly lower: string }> | undefined
  const hide = (text: string, form: string): string =>
    form.length > LONGEST_PATTERN ? text.replaceAll(form, MASK) : text.replace(new RegExp(patternOf(form), "gi"), MASK)
  return (text) => {
    // The longest go first, so that no part of one is left when a shorter one inside it is masked.
    forms ??= [...new Set([...new Set(secrets)].flatMap(formsOf))]
      .filter((form) => form.trim() !== "")
      .sort((a, b) => b.length - a.length)
      .map((form) => ({ form, lower: form.toLowerCase() }))
    const lowerText = text.toLowerCase()
    return maskWrittenOut(
      forms.reduce((masked, { form, lower }) => (lowerText.includes(lower) ? hide(masked, form) : masked), text),
    )
  }
}
