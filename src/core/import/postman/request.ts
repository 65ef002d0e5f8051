/** The URL, headers and body of one Postman request. */
import { escapeJson } from "../../template/variables.js"
import { splitLines } from "../../text.js"
import { asData, asList, asString, type Data, isData } from "../document.js"
import {
  asUrlText,
  compact,
  type DraftBody,
  type Field,
  header,
  type Item,
  isReference,
  joinAll,
  outline,
  pairOf,
  splitAll,
  splitOnce,
  type Text,
  withDefault,
} from "../model.js"
import { looksSecret } from "../names.js"
import { type Context, hidden, hiddenIfSecret, isOff, rawText, textOf } from "./values.js"

export interface Address {
  /** The scheme, host and port. */
  readonly origin: Text
  readonly path: Text
  readonly query: ReadonlyArray<Item>
}

const joined = (value: unknown, separator: string): string =>
  Array.isArray(value)
    ? value.map((part) => asString(isData(part) ? part.value : part)).join(separator)
    : asString(value)

const rawUrlOf = (url: Data): string => {
  if (url.host === undefined) return asString(url.raw)
  const path = joined(url.path, "/")
  const scheme = url.protocol ? `${asString(url.protocol)}://` : ""
  const { user, password } = asData(url.auth)
  const credentials = user ? `${asString(user)}:${asString(password)}@` : ""
  const query = /\?.*/s.exec(asString(url.raw))?.[0] ?? ""
  return `${scheme}${credentials}${joined(url.host, ".")}${url.port ? `:${asString(url.port)}` : ""}${path.replace(/^\/?(?=.)/, "/")}${query}`
}

const itemOf = (item: Data, context: Context): Item => {
  const name = textOf(item.key, context)
  const value = item.value === null ? undefined : hiddenIfSecret(name, textOf(item.value, context), context)
  return { name, value, disabled: isOff(item) }
}

export const addressOf = (given: unknown, context: Context): Address => {
  const url = isData(given) ? given : { raw: given }
  const [, start = "", rest = "", query = ""] =
    /^((?:[^/?#]*:\/\/)?[^/?#]*)([^?#]*)\??([^#]*)/.exec(rawUrlOf(url).trim()) ?? []
  const [, user = "", password = "", host = start] = /^(.*?[^/:]*:(?!\/\/))(.*)(@.*)$/.exec(start) ?? []
  const defaults = new Map(
    asList(url.variable).map((one) => [asString(asData(one).key ?? asData(one).id), asData(one).value]),
  )
  const segment = (text: string): Text => {
    const [, name, suffix] = /^:([^.]+)(.*)$/.exec(text) ?? []
    if (name === undefined) return textOf(text, context)
    const value = asString(defaults.get(name))
    if (value.includes("{{") || (value !== "" && looksSecret(name))) {
      return hiddenIfSecret([name], textOf(value + suffix, context), context)
    }
    return [context.table.parameter(name, value || undefined), ...textOf(suffix, context)]
  }
  const written = query === "" ? [] : splitAll(textOf(query, context), "&").map(pairOf)
  return {
    origin: compact([
      ...textOf(user, context),
      ...hidden("password", textOf(password, context), context),
      ...textOf(host, context),
    ]),
    path: joinAll(rest.split("/").map(segment), "/"),
    query: (Array.isArray(url.query)
      ? url.query.map((item) => itemOf(asData(item), context))
      : written.map(({ name, value }) => ({ name, value: value && hiddenIfSecret(name, value, context) }))
    ).filter(({ name, value }) => name.length > 0 || value?.length),
  }
}

export const headersOf = (given: unknown, context: Context): Array<Item> => {
  const listed = (typeof given === "string" ? splitLines(given) : asList(given)).map((one) => {
    if (typeof one !== "string") return asData(one)
    const [key, value = []] = splitOnce([one], ":")
    return { key: outline(key).trim(), value: outline(value).trim() }
  })
  return listed
    .filter((item) => asString(item.key) !== "")
    .map((item) => itemOf({ ...item, value: item.value ?? "" }, context))
}

const RAW_TYPES = new Map([
  ["json", "application/json"],
  ["xml", "application/xml"],
  ["html", "text/html"],
  ["javascript", "application/javascript"],
])

const partsOf = (item: Data, context: Context): Array<Field> => {
  const field = itemOf({ ...item, value: item.value ?? "" }, context)
  const type = asString(item.contentType) || undefined
  if (item.type === "file") {
    const sources = [item.src].flat().filter(Boolean)
    const paths =
      sources.length > 0
        ? sources.map((one) => textOf(one, context))
        : [[context.table.define(`${asString(item.key)}_file`, "")]]
    return paths.map((value) => ({ ...field, value, upload: { type } }))
  }
  if (type) context.losses.push({ kind: "form detail", text: `the type ${type} of the field ${asString(item.key)}` })
  // A line of a form cannot hold a line break, but a variable can.
  const value = field.value?.map((part) =>
    !isReference(part) && /[\r\n]/.test(part) ? context.table.stored(asString(item.key), part) : part,
  )
  return [{ ...field, value }]
}

const graphQlText = ({ query, variables }: Data, context: Context): Text => [
  '{\n  "query": "',
  ...textOf(query, context).map((part) =>
    isReference(part) ? { ...part, filter: "json" as const } : escapeJson(part),
  ),
  '"',
  ...(asString(variables).trim() === ""
    ? []
    : [',\n  "variables": ', ...rawText(splitLines(asString(variables).trim()).join("\n  "), context)]),
  "\n}",
]

export interface Content {
  readonly body?: DraftBody | undefined
  readonly headers: ReadonlyArray<Item>
}

export const contentOf = (body: Data, headers: ReadonlyArray<Item>, context: Context): Content => {
  const typed = (type: string, content: DraftBody): Content => ({
    body: content,
    headers: withDefault(headers, header("Content-Type", type)),
  })
  const items = (list: unknown): Array<Data> =>
    asList(list)
      .map(asData)
      .filter((item) => asString(item.key) !== "")
  switch (body.mode) {
    case undefined:
      return { headers }
    case "raw": {
      const type = RAW_TYPES.get(asString(asData(asData(body.options).raw).language)) ?? "text/plain"
      return asString(body.raw) === ""
        ? { headers }
        : typed(type, { kind: "text", text: compact(rawText(asString(body.raw), context)) })
    }
    case "graphql":
      return typed("application/json", { kind: "text", text: compact(graphQlText(asData(body.graphql), context)) })
    case "urlencoded": {
      const fields = items(body.urlencoded).map((item) => itemOf(item, context))
      const encoded = fields.map((field) => ({
        ...field,
        name: asUrlText(field.name),
        value: asUrlText(field.value ?? []),
      }))
      return { headers, body: { kind: "form", multipart: false, fields: encoded } }
    }
    case "formdata": {
      const fields = items(body.formdata).flatMap((item) => partsOf(item, context))
      const form: DraftBody = { kind: "form", multipart: true, fields }
      return fields.every((field) => field.disabled) ? { headers, body: form } : typed("multipart/form-data", form)
    }
    case "file": {
      const { src, content } = asData(body.file)
      if (!src && content) return typed("application/octet-stream", { kind: "text", text: [asString(content)] })
      return typed("application/octet-stream", {
        kind: "file",
        path: src ? textOf(src, context) : [context.table.define("body_file", "")],
      })
    }
    default:
      context.losses.push({ kind: "body", text: `a body of the kind ${asString(body.mode)}` })
      return { headers }
  }
}
