/** A whole response. */

import { fromBytes } from "../text/bytes.js"
import type { Head } from "./head.js"
import { joinedValue } from "./headers.js"

/** The final response, after any redirects and `100 Continue`. */
export interface Received extends Head {
  readonly body: Uint8Array
  readonly durationMs: number
  /** The heads of the redirects and other responses that came first. */
  readonly earlier: ReadonlyArray<Head>
}

export const textOfBody = ({ headers, body }: Received): string => {
  const charset = /charset="?([\w-]+)/i.exec(joinedValue(headers, "content-type") ?? "")?.[1]
  try {
    if (charset !== undefined && !/^utf-?8$/i.test(charset)) return new TextDecoder(charset).decode(body)
  } catch {
    // A charset that nobody knows says nothing about the bytes.
  }
  return fromBytes(body)
}
