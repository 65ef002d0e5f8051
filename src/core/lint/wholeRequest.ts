/** Faults that show only when all of a flow step's templates are merged. */

import { missingSections, NO_HOST, startsWithPath } from "../call/build.js"
import { excerpt, type Finding, type Findings, fatalAt } from "../diagnostics/finding.js"
import type { Merged } from "../sections/sections.js"
import { hasUnknown, type Line, type Place, syntaxOf, textOf } from "../syntax/pieces.js"

/** `example.com` in one file and `products` in the next make another host. */
const missingSlash = (lines: ReadonlyArray<Line>, step: Place): Finding | undefined => {
  for (const [index, line] of lines.entries()) {
    const before = lines.slice(0, index).flatMap((one) => one.pieces)
    const text = syntaxOf(before, (piece) => piece.kind === "unknown")
    // An unknown may end in a slash, unless it is the port.
    const endsInHost = /^(\w+:\/\/)?[^/?]*([^/?.:@\0-]|:\0)$/.test(text) && !text.startsWith("\0")
    const startsWord = !hasUnknown(line.pieces.slice(0, 1)) && /^[^/?#:.@-]/.test(textOf(line.pieces))
    if (endsInHost && startsWord && lines[index - 1]?.source !== line.source) {
      const host = excerpt(text.replace(/^.*[/@]/, "").replaceAll("\0", "..."))
      return fatalAt(step, `The host ${host} is joined to the [Host] of ${line.source.name} without a slash`)
    }
  }
  return undefined
}

/** `mayInclude` says that a value that cannot be known may supply whole sections. */
export const checkWholeRequest = (merged: Merged, mayInclude: boolean, step: Place): Findings => {
  const hostLines = (merged.Host ?? []).map((entry) => entry.line)
  const slash = missingSlash(hostLines, step)
  if (mayInclude) return slash ? [slash] : []
  return [
    ...missingSections(merged, undefined).map(({ message }) => fatalAt(step, message)),
    ...(startsWithPath(merged) ? [fatalAt(step, NO_HOST)] : []),
    ...(slash ? [slash] : []),
  ]
}
