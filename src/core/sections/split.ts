/** Splits a file's expanded lines at its headings, and parses each section. */

import type { Checked } from "../diagnostics/checked.js"
import { type Finding, type Findings, warningAt } from "../diagnostics/finding.js"
import { crowdedHeadingOf, intendedSection, type SectionName, unescapeHeading } from "../syntax/headings.js"
import { fatalIn, headingOf, type Line } from "../syntax/line.js"
import { hasUnknown, type Pieces, textOf, trim, trimEnd } from "../syntax/pieces.js"
import { sectionOf } from "./sections.js"

interface RawBlock {
  readonly name: SectionName
  readonly heading: Line
  readonly lines: Array<Line>
}

/** One section of one file. Its lines are trimmed. */
export interface Block extends RawBlock {
  readonly items: Checked<ReadonlyArray<unknown>>
}

/** What to say of a word in brackets that is no section. */
const strangerFinding = (line: Line, word: string, inside: SectionName | undefined): Finding | undefined => {
  const meant = intendedSection(word)
  if (inside === "Body") {
    return meant && warningAt(line, `[${word}] is not a section, so it is sent in the body. Did you mean [${meant}]`)
  }
  if (meant) return fatalIn(line, `Unknown section [${word}]. Did you mean [${meant}]`)
  return inside && warningAt(line, `[${word}] is not a section, so it is read as a line of [${inside}]`)
}

/** What to say of a line that is no heading, but may be meant as one. */
const nearMiss = (line: Line, inside: SectionName | undefined): Finding | undefined => {
  const { bracket } = line
  if (bracket) return bracket.prefix === undefined ? strangerFinding(line, bracket.word, inside) : undefined
  const crowded = crowdedHeadingOf(line.pieces)
  return crowded && warningAt(line, `This line is no heading, since [${crowded}] must stand alone`)
}

const cutAtHeadings = (lines: ReadonlyArray<Line>): Checked<Array<RawBlock>> => {
  const blocks: Array<RawBlock> = []
  const findings: Array<Finding> = []
  let current: RawBlock | undefined
  for (const line of lines) {
    const name = headingOf(line)
    if (name) {
      current = { name, heading: line, lines: [] }
      blocks.push(current)
      continue
    }
    const finding = nearMiss(line, current?.name)
    if (finding) findings.push(finding)
    current?.lines.push(line.bracket?.section ? { ...line, pieces: unescapeHeading(line.pieces) } : line)
  }
  return { value: blocks, findings }
}

const trimmedBy = (lines: ReadonlyArray<Line>, cut: (pieces: Pieces) => Pieces): Array<Line> =>
  lines.map((line) => {
    const pieces = cut(line.pieces)
    return pieces === line.pieces ? line : { ...line, pieces }
  })

const isFilled = (line: Line): boolean => line.pieces.length > 0

const tidy = ({ name, lines }: RawBlock): Array<Line> => {
  if (!sectionOf(name).keepsLayout) return trimmedBy(lines, trim).filter((line) => textOf(line.pieces) !== "")
  const trimmed = trimmedBy(lines, trimEnd)
  return trimmed.slice(trimmed.findIndex(isFilled), trimmed.findLastIndex(isFilled) + 1)
}

const parseBlock = (block: RawBlock): Block => {
  const lines = tidy(block)
  return { name: block.name, heading: block.heading, lines, items: sectionOf(block.name).parse(lines) }
}

/** A line that an empty default left blank still counts: the writer allowed for it. */
const isWritten = (line: Line): boolean =>
  line.pieces.some(({ kind, text }) => /\S/.test(text) || kind === "literal" || (kind === "value" && text === ""))

const ignoredFile = (lines: ReadonlyArray<Line>): Findings => {
  const first = lines.find(isWritten)
  if (first === undefined || lines.some((line) => hasUnknown(line.pieces))) return []
  const advice = first.source.name.endsWith(".flow") ? ". Run a flow with ain test" : ""
  return [warningAt(first, `The file has no section, so all of it is ignored${advice}`)]
}

export const splitSections = (lines: ReadonlyArray<Line>): Checked<ReadonlyArray<Block>> => {
  const cut = cutAtHeadings(lines)
  if (cut.value.length + cut.findings.length === 0) return { value: [], findings: ignoredFile(lines) }
  const findings = [...cut.findings]
  const blocks: Array<Block> = []
  for (const block of cut.value) {
    const label = `[${block.name.toLowerCase()}]`
    const earlier = blocks.find(({ name }) => name === block.name)
    if (earlier) findings.push(fatalIn(block.heading, `Section ${label} on line ${earlier.heading.number} redeclared`))
    else blocks.push(parseBlock(block))
    if (!block.lines.some(isWritten)) findings.push(fatalIn(block.heading, `Empty ${label} section`))
  }
  return { value: blocks, findings }
}
