/** The body of a request or a response. JSON is indented and coloured. */

import { type Colors, noColors } from "../../diagnostics/render.js"
import { isJson, startsLikeJson } from "../../text/quoting.js"
import type { ShownMessage } from "../hops.js"
import { indentJson } from "../indentJson.js"
import type { SizeLimits } from "./budget.js"
import { escapeAndClip } from "./escape.js"

const token =
  (name: string) =>
  (text: string): string =>
    `<span class="${name}">${escapeAndClip(text, Number.POSITIVE_INFINITY)}</span>`

const TOKENS: Colors = {
  ...noColors,
  blue: token("key"),
  green: token("str"),
  cyan: token("lit"),
  magenta: token("lit"),
}

/** Only the start of a long body is kept, which does not parse, so its Content-Type decides. */
const holdsJson = ({ headers, body }: ShownMessage): boolean =>
  startsLikeJson(body) &&
  (isJson(body) || (body.endsWith("...") && headers.some((header) => /^content-type:[^;]*[/+]json\b/i.test(header))))

export const bodyHtml = (message: ShownMessage, limits: SizeLimits): string =>
  message.body.length <= limits.block && holdsJson(message)
    ? indentJson(message.body, TOKENS)
    : escapeAndClip(message.body, limits.block)
