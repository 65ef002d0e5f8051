/** Recognises the requests and headers in a recording that the browser added by itself. */

import { asData, asString, type Data } from "../../core/contract/jsonOrYaml.js"
import { asDataList } from "../input.js"

const ASSET_KINDS = /^(image|font|stylesheet|script|media|manifest|texttrack|ping|preflight|websocket|wasm)$/
const ASSET_TYPES = /^(image|font|audio|video)\/|^text\/(css|html)|(java|ecma)script|\/wasm|font-/
const ASSET_EXTENSIONS =
  /\.(m?js|css|map|png|jpe?g|gif|svg|webp|avif|ico|woff2?|ttf|otf|eot|mp[34]|webm|wasm|html?|webmanifest)$/i

const BROWSER_HEADER =
  /^(:|sec-|proxy-)|^(host|connection|keep-alive|content-length|transfer-encoding|te|accept-encoding|accept-language|user-agent|referer|origin|priority|dnt|cache-control|pragma|upgrade-insecure-requests|if-none-match|if-modified-since|alt-used)$/i

export const isBrowserHeader = (name: string): boolean => BROWSER_HEADER.test(name)

/** Pages, the resources that pages load, and CORS preflight requests all count as assets. */
export const isAsset = (entry: Data): boolean => {
  const { method, url, headers } = asData(entry.request)
  const { content, status } = asData(entry.response)
  const kind = asString(entry._resourceType)
  if (!/^https?:/i.test(asString(url))) return true
  if (method === "OPTIONS")
    return asDataList(headers).some(({ name }) => /^access-control-request-method$/i.test(asString(name)))
  if (kind === "xhr" || kind === "fetch" || (method !== "GET" && kind !== "ping")) return false
  const isAssetType = Number(status) < 300 && ASSET_TYPES.test(asString(asData(content).mimeType).toLowerCase())
  return ASSET_KINDS.test(kind) || isAssetType || ASSET_EXTENSIONS.test(asString(url).replace(/[?#].*/s, ""))
}
