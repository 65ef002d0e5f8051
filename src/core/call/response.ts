/** A whole response, and what the request's assertions and captures made of it. */

import type { Verdict } from "../expect/expectation.js"
import type { Head } from "../http/head.js"
import { joinedValue } from "../http/headers.js"
import { fromBytes } from "../text/bytes.js"

/** The final response, after any redirects and `100 Continue`. */
export interface Received extends Head {
  readonly body: Uint8Array
  readonly durationMs: number
  /** The heads of the redirects and other responses that came first. */
  readonly earlier: ReadonlyArray<Head>
}

/** A response with the outcome of the request's `[Assert]` and `[Capture]` lines. */
export interface Response extends Received, Verdict {
  /** The body, read in the charset that Content-Type names, or else as UTF-8. */
  readonly text: string
  /** The values of a header joined by `, `. The name is not case-sensitive. */
  readonly header: (name: string) => string | undefined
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

export const responseOf = (received: Received, verdict: Verdict): Response => ({
  ...received,
  ...verdict,
  get text(): string {
    return textOfBody(received)
  },
  header: (name) => joinedValue(received.headers, name),
})
