/** Why no importer takes a source. */

import { positionIn } from "../contract/document.js"
import { excerpt, printable } from "../text/display.js"
import type { Source } from "./given.js"

export const refusalOf = ({ text, document }: Source): string => {
  if (Array.isArray(document().requests)) return "it is a Postman v1 collection. Export it as v2.1"
  if (Array.isArray(document().values)) return "it is a Postman environment. Give it with --environment"
  if (text.trim() === "") return "it is empty"
  const at = text.search(/\S/)
  const start = text.slice(at, at + 100).replace(/\s+/g, " ")
  return `it is no curl command, Postman collection or OpenAPI description: ${positionIn(text, at)} has ${printable(excerpt(start.trim()))}`
}
