/** Splits a file's expanded lines at its headings. */

import { type Findings, fatalIn, warningAt } from "../diagnostics/finding.js"
import { bracketed, crowdedHeadingOf, intendedSection, type SectionName, unescapeHeading } from "../syntax/headings.js"
import { hasUnknown, type Line, trim, trimEnd } from "../syntax/pieces.js"

export interface Block {
  readonly name: SectionName
  readonly heading: Line
  /** Trimmed, and with no blank ones except inside a body. */
  readonly lines: Array<Line>
}

const reportStranger = (line: Line, word: string, inside: SectionName | undefined, findings: Findings): void => {
  const meant = intendedSection(word)
  if (meant === undefined) {
    if (inside === undefined || inside === "Body") return
    findings.push(warningAt(line, `[${word}] is not a section, so it is read as a line of [${inside}]`))
  } else if (inside === "Body") {
    findings.push(warningAt(line, `[${word}] is not a section, so it is sent in the body. Did you mean [${meant}]`))
  } else findings.push(fatalIn(line, `Unknown section [${word}]. Did you mean [${meant}]`))
}

const isBlank = (line: Line): boolean => line.pieces.length === 0

const tidy = ({ name, heading, lines }: Block): Block => {
  const trimmed = lines.map((line) => {
    const pieces = name === "Body" ? trimEnd(line.pieces) : trim(line.pieces)
    return pieces === line.pieces ? line : { ...line, pieces }
  })
  if (name !== "Body") return { name, heading, lines: trimmed.filter((line) => line.pieces.some(({ text }) => text)) }
  const first = trimmed.findIndex((line) => !isBlank(line))
  return { name, heading, lines: trimmed.slice(first, trimmed.findLastIndex((line) => !isBlank(line)) + 1) }
}

/** A line that an empty default left blank still counts: the writer allowed for it. */
const isWritten = (line: Line): boolean =>
  line.pieces.some(({ kind, text }) => /\S/.test(text) || kind === "literal" || (kind === "value" && text === ""))

export const splitSections = (lines: ReadonlyArray<Line>, findings: Findings): Array<Block> => {
  const blocks: Array<Block> = []
  const before = findings.length
  let current: Block | undefined
  for (const line of lines) {
    const found = bracketed(line.pieces)
    if (found?.section === undefined) {
      if (found && found.prefix === undefined) reportStranger(line, found.word, current?.name, findings)
      const crowded = crowdedHeadingOf(line.pieces)
      if (crowded) findings.push(warningAt(line, `This line is no heading, since [${crowded}] must stand alone`))
      current?.lines.push(line)
    } else if (found.prefix !== undefined) current?.lines.push({ ...line, pieces: unescapeHeading(line.pieces) })
    else {
      current = { name: found.section, heading: line, lines: [] }
      blocks.push(current)
    }
  }

  const stray =
    blocks.length === 0 &&
    findings.length === before &&
    !lines.some((line) => hasUnknown(line.pieces)) &&
    lines.find(isWritten)
  if (stray) {
    const advice = stray.source.name.endsWith(".flow") ? ". Run a flow with ain test" : ""
    findings.push(warningAt(stray, `The file has no section, so all of it is ignored${advice}`))
  }

  const first = new Map<SectionName, Block>()
  for (const block of blocks) {
    const label = `[${block.name.toLowerCase()}]`
    const earlier = first.get(block.name)
    if (earlier) findings.push(fatalIn(block.heading, `Section ${label} on line ${earlier.heading.number} redeclared`))
    else first.set(block.name, block)
    if (!block.lines.some(isWritten)) findings.push(fatalIn(block.heading, `Empty ${label} section`))
  }
  return [...first.values()].map(tidy)
}
