/** Formats a response for a terminal. JSON is indented and coloured, control characters are escaped, and binary data is not printed. */

import type { Colors } from "../core/diagnostics/render.js"
import { colorHeads } from "../core/report/hops.js"
import { formatJsonText } from "../core/report/indentJson.js"
import { concatBytes, fromBytes, toBytes, toLatin1 } from "../core/text/bytes.js"
import { looksBinary, plural, printable } from "../core/text/display.js"
import { isJson, startsLikeJson } from "../core/text/quoting.js"
import type { HostOutput, Sink } from "../layers/host/chunks.js"
import { makeControlEscaper } from "./escapeControls.js"

/** A body that is still incomplete after this idle time is treated as a stream, and is shown as it arrives. */
const IDLE_MS = 1000
const MAX_BUFFERED_BYTES = 32 * 1024 * 1024

const NEWLINE = 10

const HEADS = /^(HTTP\/[\d.]+ \d{3}[\s\S]*?\r\n\r\n)+/

interface PrettySink {
  readonly write: Sink
  readonly end: () => Promise<void>
}

export const prettySink = (output: HostOutput, colors: Colors): PrettySink => {
  let mode: "start" | "buffer" | "lines" | "passthrough" | "binary" = "start"
  let buffered: Array<Uint8Array> = []
  let size = 0
  let timer: NodeJS.Timeout | undefined
  const escaper = makeControlEscaper()

  const startPassthrough = (): ReturnType<Sink> => {
    clearTimeout(timer)
    mode = "passthrough"
    const bytes = concatBytes(buffered)
    buffered = []
    return bytes.length > 0 ? output.stdout(escaper.next(bytes)) : undefined
  }

  /** Colours the response heads that `-i` prints, and chooses the mode from the bytes that follow them. */
  const detectMode = async (): Promise<void> => {
    const bytes = concatBytes(buffered)
    const text = toLatin1(bytes.subarray(0, 64 * 1024))
    const length = HEADS.exec(text)?.[0].length ?? 0
    const rest = text.slice(length)
    buffered = [bytes.subarray(length)]
    size = bytes.length - length
    if (looksBinary(bytes.subarray(length))) mode = "binary"
    else if (startsLikeJson(rest)) mode = isJson(/^.*\n/.exec(rest)?.[0] ?? "") ? "lines" : "buffer"
    else if (rest.trim() !== "" && !rest.startsWith("HTTP/")) mode = "passthrough"
    if (length > 0) await output.stdout(toBytes(colorHeads(fromBytes(bytes.subarray(0, length)), colors)))
  }

  /** A first line that is complete JSON starts a stream, as from a watch. Each line is shown as soon as it has ended. */
  const writeWholeLines = (): ReturnType<Sink> => {
    if (!buffered.at(-1)?.includes(NEWLINE)) return undefined
    const bytes = concatBytes(buffered)
    const end = bytes.lastIndexOf(NEWLINE)
    buffered = [bytes.subarray(end + 1)]
    size = bytes.length - end - 1
    const lines = fromBytes(bytes.subarray(0, end)).split(/\r?\n/)
    return output.stdout(toBytes(lines.map((line) => formatJsonText(line, colors) ?? `${printable(line)}\n`).join("")))
  }

  const waitForMore = (): void => {
    clearTimeout(timer)
    if (size > 0 && mode !== "binary") timer = setTimeout(startPassthrough, IDLE_MS)
  }

  const mustPassThrough = (): boolean => mode === "passthrough" || (mode !== "binary" && size > MAX_BUFFERED_BYTES)

  const write: Sink = async (chunk) => {
    if (mode === "passthrough") return output.stdout(escaper.next(chunk))
    size += chunk.length
    if (mode === "binary") return
    buffered.push(chunk)
    if (mode === "start") await detectMode()
    if (mode === "lines") await writeWholeLines()
    return mustPassThrough() ? startPassthrough() : waitForMore()
  }

  const end = async (): Promise<void> => {
    clearTimeout(timer)
    if (mode === "binary") {
      const advice = "Save it with -o FILE, or show it with --no-pretty"
      return output.stderr(toBytes(`The response is ${plural(size, "byte")} of binary data.\n${advice}\n`))
    }
    const formatted =
      mode === "buffer" || mode === "lines" ? formatJsonText(fromBytes(concatBytes(buffered)), colors) : undefined
    if (formatted !== undefined) return output.stdout(toBytes(formatted))
    await startPassthrough()
    return output.stdout(escaper.end())
  }
  return { write, end }
}
