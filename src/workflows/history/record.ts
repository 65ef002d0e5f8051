/** Follows a call as it is made, and turns it into an entry of the history. */

import * as Effect from "effect/Effect"
import type { Call, StateKey } from "../../core/call/call.js"
import { secretsInBodies } from "../../core/call/secrets.js"
import type { Hop } from "../../core/http/exchange.js"
import { attemptMs, withoutCredentials } from "../../core/http/exchange.js"
import type { HttpResponse } from "../../core/http/response.js"
import { shownHop } from "../../core/report/hops.js"
import { concatBytes } from "../../core/text/bytes.js"
import { type Mask, masker, secretsInBody, textPreview } from "../../core/values/mask.js"
import { isSecretName } from "../../core/values/secretName.js"
import { secretsInHop, secretsInRequest } from "../../core/values/secrets.js"
import { HistoryFiles } from "../../services/HistoryFiles.js"
import type { ResponseRecorder } from "../send/displayOptions.js"
import { keyOfProject } from "../state/profiles.js"
import { type CallRecipe, encodeEntry, type HistoryEntry, type RecordedResponse } from "./entry.js"

const MAX_BODY_BYTES = 10_000_000

interface Recorded {
  readonly hops: Array<Hop>
  readonly chunks: Array<Uint8Array>
  size: number
  response?: HttpResponse<unknown>
}

const responseIn = ({ response, hops, size }: Recorded, mask: Mask): RecordedResponse | undefined => {
  if (response === undefined) return undefined
  const { status, statusLine, headers, isDecoded, loss, attempt } = response
  const durationMs = attemptMs(hops, attempt)
  const failure = loss ?? hops.at(-1)?.failure
  return { status, statusLine, headers, durationMs, size, isDecoded, failure: failure && mask(failure) }
}

const entryOf = (call: Call, recorded: Recorded, given: CallRecipe | undefined): Effect.Effect<HistoryEntry> =>
  Effect.gen(function* () {
    const { notSecret } = call
    const body = concatBytes(recorded.chunks).subarray(0, MAX_BODY_BYTES)
    const redacted =
      given?.typed &&
      (yield* Effect.promise(() => import("../../core/call/redactRequest.js"))).redactRequest(given.typed, call)
    const mask = masker(
      [
        ...(call.secrets?.() ?? []),
        ...(redacted?.secrets ?? []),
        ...secretsInRequest(call),
        ...secretsInBodies(call, undefined),
        ...secretsInBody(body, notSecret),
        ...recorded.hops.flatMap((hop) => secretsInHop(hop, notSecret)),
      ],
      notSecret,
    )
    const vars = Object.entries(given?.vars ?? {}).filter(
      ([name, value]) => !isSecretName(name, notSecret) && mask(value) === value,
    )
    return {
      time: yield* Effect.clockWith((clock) => clock.currentTimeMillis),
      profile: call.home?.profile,
      method: recorded.hops[0]?.request.method ?? call.method,
      url: textPreview(withoutCredentials(call.url), mask),
      hops: recorded.hops.map((hop) => shownHop(hop, mask)),
      response: responseIn(recorded, mask),
      recipe: given && { templates: given.templates, vars: Object.fromEntries(vars), typed: redacted?.request },
      body,
    }
  })

export interface CallRecording extends ResponseRecorder {
  readonly hasHops: () => boolean
  /** Gives the entry of the call as far as it has come. */
  readonly entry: Effect.Effect<HistoryEntry>
}

export const startRecording = (call: Call, recipe: CallRecipe | undefined): CallRecording => {
  const recorded: Recorded = { hops: [], chunks: [], size: 0 }
  return {
    onHop: (hop) => void recorded.hops.push(hop),
    onResponse: (response) => {
      recorded.response = response
    },
    onChunk: (chunk) => {
      // The transport may use the chunk's memory again.
      if (recorded.size < MAX_BODY_BYTES) recorded.chunks.push(new Uint8Array(chunk))
      recorded.size += chunk.length
    },
    hasHops: () => recorded.hops.length > 0,
    entry: Effect.suspend(() => entryOf(call, recorded, recipe)),
  }
}

export const addEntry = ({ root }: StateKey, entry: HistoryEntry): Effect.Effect<void, never, HistoryFiles> =>
  Effect.flatMap(HistoryFiles, (files) => files.add(keyOfProject(root), encodeEntry(entry)))
