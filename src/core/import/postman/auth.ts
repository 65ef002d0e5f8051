/** Postman's kinds of authorization. */

import { asData, asList, asString, type Data } from "../../contract/document.js"
import { asUrlText, type Draft, header, type Text } from "../model.js"
import { hidden } from "../collection/secrets.js"
import { type Context, textOf } from "../collection/values.js"

export type Auth = Pick<Draft, "headers" | "query" | "options" | "backend">

/** The nearest one that says something, from the request outward. */
export const inherit = (own: unknown, outer: Data): Data => {
  const type = asString(asData(own).type)
  return type === "" || type === "inherit" ? outer : asData(own)
}

export const authOf = (auth: Data, context: Context): Auth => {
  const type = asString(auth.type)
  // Version 2.1 has a list of pairs where 2.0 has an object.
  const listed = asList(auth[type]).map(asData)
  const settings =
    listed.length > 0 ? Object.fromEntries(listed.map((one) => [asString(one.key), one.value])) : asData(auth[type])
  const secret = (key: string, name: string): Text => hidden(name, textOf(settings[key], context), context.table)
  const required = (key: string, name: string): Text =>
    asString(settings[key]) ? secret(key, name) : [context.table.stored(name, "")]
  const user = (): Array<Text> => [["-u"], [...secret("username", "username"), ":", ...secret("password", "password")]]
  switch (type) {
    case "":
    case "noauth":
      return {}
    case "bearer":
      return { headers: [header("Authorization", "Bearer ", ...required("token", "token"))] }
    case "basic":
      return { options: [user()] }
    case "digest":
      return { backend: "curl", options: [[["-sS"], ["--digest"], ...user()]] }
    case "apikey": {
      const item = { name: textOf(settings.key || "X-API-Key", context), value: required("value", "apiKey") }
      return settings.in === "query" ? { query: [{ ...item, name: asUrlText(item.name) }] } : { headers: [item] }
    }
    case "oauth2": {
      const token = required("accessToken", "accessToken")
      context.losses.push({ kind: "OAuth flow", text: "the OAuth 2.0 flow. Get a token, and put it in .env" })
      if (settings.addTokenTo === "queryParams") return { query: [{ name: ["access_token"], value: token }] }
      return { headers: [header("Authorization", `${asString(settings.headerPrefix ?? "Bearer").trim()} `, ...token)] }
    }
    default:
      context.losses.push({ kind: "auth scheme", text: `the ${type} authorization` })
      return {}
  }
}
