/** A response on a terminal: JSON is indented and coloured, and binary data is held back. */

import type { Colors } from "../core/diagnostics/render.js"
import { paintHeads } from "../core/report/hops.js"
import { formatJsonText } from "../core/report/indentJson.js"
import { concatBytes, fromBytes, toBytes, toLatin1 } from "../core/text/bytes.js"
import { looksBinary, plural } from "../core/text/display.js"
import type { HostOutput, Sink } from "../layers/host/chunks.js"

/** What is still incomplete after this much silence is a stream, and is shown as it comes. */
const IDLE_MS = 1000
/** The same, when its first line is whole JSON already, as an event is. */
const EVENT_IDLE_MS = 100
const MAX_HELD = 32 * 1024 * 1024

const HEADS = /^(HTTP\/[\d.]+ \d{3}[\s\S]*?\r\n\r\n)+/

export interface PrettySink {
  readonly write: Sink
  readonly end: () => Promise<void>
}

export const prettySink = (output: HostOutput, colors: Colors): PrettySink => {
  let mode: "start" | "hold" | "pass" | "binary" = "start"
  let held: Array<Uint8Array> = []
  let size = 0
  let isEvents = false
  let timer: NodeJS.Timeout | undefined

  const pass = (): ReturnType<Sink> => {
    clearTimeout(timer)
    mode = "pass"
    const bytes = concatBytes(held)
    held = []
    return bytes.length > 0 ? output.stdout(bytes) : undefined
  }

  /** Colours the heads that `-i` prints, and looks at what follows them. */
  const begin = async (): Promise<void> => {
    const bytes = concatBytes(held)
    const text = toLatin1(bytes.subarray(0, 64 * 1024))
    const length = HEADS.exec(text)?.[0].length ?? 0
    const rest = text.slice(length)
    held = [bytes.subarray(length)]
    size = bytes.length - length
    const firstLine = /^.*\n/.exec(rest)?.[0]
    isEvents = firstLine !== undefined && formatJsonText(firstLine, colors) !== undefined
    if (looksBinary(bytes.subarray(length))) mode = "binary"
    else if (/^\s*[[{]/.test(rest)) mode = "hold"
    else if (rest.trim() !== "" && !rest.startsWith("HTTP/")) mode = "pass"
    if (length > 0) await output.stdout(toBytes(paintHeads(fromBytes(bytes.subarray(0, length)), colors)))
  }

  const waitForMore = (): void => {
    // Events that never pause must not keep putting the timer off.
    if (isEvents && held.length > 1) return
    clearTimeout(timer)
    if (size > 0 && mode !== "binary") timer = setTimeout(pass, isEvents ? EVENT_IDLE_MS : IDLE_MS)
  }

  const mustPass = (): boolean => mode === "pass" || (mode !== "binary" && size > MAX_HELD)

  const write: Sink = async (chunk) => {
    if (mode === "pass") return output.stdout(chunk)
    size += chunk.length
    if (mode === "binary") return
    held.push(chunk)
    if (mode === "start") await begin()
    return mustPass() ? pass() : waitForMore()
  }

  const end = async (): Promise<void> => {
    clearTimeout(timer)
    if (mode === "binary") {
      const advice = "Save it with -o FILE, or show it with --no-pretty"
      return output.stderr(toBytes(`The response is ${plural(size, "byte")} of binary data.\n${advice}\n`))
    }
    const formatted = mode === "hold" ? formatJsonText(fromBytes(concatBytes(held)), colors) : undefined
    return formatted === undefined ? pass() : output.stdout(toBytes(formatted))
  }
  return { write, end }
}
