/** `[Include]` and `[Vars]` say what a call is made from, so they are read from a file as it is written. */

import type { Finding } from "../diagnostics/finding.js"
import type { SectionName } from "../syntax/headings.js"
import { fatalIn, headingIn, type Line, lineText } from "../syntax/line.js"
import type { WrittenLine } from "../syntax/written.js"
import type { Section } from "./section.js"

const tooLate = (line: Line): Finding =>
  fatalIn(line, "A value cannot supply [Include] or [Vars]. Write the section in the template itself")

/** Its own lines have been taken out by the time that sections are parsed. */
export const early: Section<never> = {
  merge: "append",
  mayBeEmpty: true,
  parse: (lines) => ({ value: [], findings: lines.slice(0, 1).map(tooLate) }),
}

export interface EarlyLines {
  readonly includes: ReadonlyArray<WrittenLine>
  readonly vars: ReadonlyArray<WrittenLine>
  /** All other lines, and the two headings. */
  readonly rest: ReadonlyArray<WrittenLine>
}

export const takeEarlyLines = (lines: ReadonlyArray<WrittenLine>): EarlyLines => {
  if (!lines.some(({ bracket }) => bracket?.section === "Include" || bracket?.section === "Vars"))
    return { includes: [], vars: [], rest: lines }
  const taken: Partial<Record<SectionName, Array<WrittenLine>>> = { Include: [], Vars: [] }
  let section: SectionName | undefined
  const rest = lines.filter((line) => {
    const heading = headingIn(section, line)
    section = heading ?? section
    // A misspelt heading stays, to be reported as one.
    const into = heading || (line.bracket && line.bracket.prefix === undefined) ? undefined : section && taken[section]
    if (lineText(line).trim() !== "") into?.push(line)
    return into === undefined
  })
  return { includes: taken.Include ?? [], vars: taken.Vars ?? [], rest }
}
