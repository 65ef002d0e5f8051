/** Faults that show only when all of a flow step's templates are merged. */

import { missingSections } from "../call/build.js"
import { type Findings, fatalAt } from "../diagnostics/finding.js"
import type { Place, Source } from "../diagnostics/source.js"
import type { BackendName } from "../http/request.js"
import { NO_HOST, referenceSetBy, startsWithPath } from "../sections/host.js"
import type { Merged } from "../sections/sections.js"
import type { Line } from "../syntax/line.js"
import { hasUnknown, syntaxOf, textOf } from "../syntax/pieces.js"
import { excerpt } from "../text/display.js"

/** `example.com` in one file and `products` in the next make another host. */
const missingSlash = (lines: ReadonlyArray<Line>, step: Place): Findings => {
  if (lines.some(referenceSetBy)) return []
  for (const [index, line] of lines.entries()) {
    const before = lines.slice(0, index).flatMap((earlier) => earlier.pieces)
    const text = syntaxOf(before, (piece) => piece.kind === "unknown")
    // An unknown value may end in a slash, unless it is the port.
    const endsInHost = /^(\w+:\/\/)?[^/?]*([^/?.:@\0-]|:\0)$/.test(text) && !text.startsWith("\0")
    const startsWord = !hasUnknown(line.pieces.slice(0, 1)) && /^[^/?#:.@-]/.test(textOf(line.pieces))
    if (endsInHost && startsWord && lines[index - 1]?.source !== line.source) {
      const host = excerpt(text.replace(/^.*[/@]/, "").replaceAll("\0", "..."))
      return [fatalAt(step, `The host ${host} is joined to the [Host] of ${line.source.name} without a slash`)]
    }
  }
  return []
}

/** `mayHaveMoreSections` is true when an unknown value may supply whole sections. */
export const checkWholeRequest = (
  merged: Merged,
  backend: BackendName | undefined,
  mayHaveMoreSections: boolean,
  step: Place,
): Findings => {
  const slash = missingSlash(merged.Host ?? [], step)
  if (mayHaveMoreSections) return slash
  return [
    ...missingSections(merged, backend).map(({ message }) => fatalAt(step, message)),
    ...(startsWithPath(merged.Host) ? [fatalAt(step, NO_HOST)] : []),
    ...slash,
  ]
}

/** A file may bring in sections through a line that holds only a variable or an executable. */
export const mayInclude = (source: Source): boolean => {
  let holdsData = false
  return source.lines.some((line) => {
    if (/^\s*\[/.test(line)) holdsData = /^\s*\[\s*(body|host|method|backend\s*\])/i.test(line)
    return !holdsData && /^\s*\$(\(.*\)|\{[^}]*\})\s*(#.*)?$/.test(line)
  })
}
