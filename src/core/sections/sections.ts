/** The table of sections: how each one parses, and how it merges across files. */
import * as Either from "effect/Either"
import { reusing } from "../call/reuse.js"
import { excerpt, type Findings, fatalAt, fatalIn } from "../diagnostics/finding.js"
import { parseAssertion, parseCapture } from "../expect/parse.js"
import { isToken, parseHeader } from "../http/headers.js"
import { BACKEND_NAMES, type BackendName } from "../http/request.js"
import type { SectionName } from "../syntax/headings.js"
import { hasUnknown, type Line, textOf } from "../syntax/pieces.js"
import { splitWords, unfitAsArgument } from "../syntax/words.js"
import { nearest } from "../text/suggest.js"
import { parseField } from "./form.js"
import type { Block } from "./split.js"

/** What one line said, and the line that said it. */
export interface Entry<A> {
  readonly value: A
  readonly line: Line
}

interface Section<A> {
  readonly merge: "append" | "overwrite"
  /** A kind of body, which displaces the other kinds. */
  readonly body?: boolean
  readonly single?: boolean
  /** Gives nothing for a line that it reported. */
  readonly parse: (line: Line, findings: Findings) => A | undefined
}

const keep = (): null => null

const parseMethod = (line: Line, findings: Findings): string | undefined => {
  const method = textOf(line.pieces).toUpperCase()
  if (isToken(method)) return method
  findings.push(fatalIn(line, `${excerpt(method)} is not a valid method`))
  return undefined
}

export const backendNamed = (name: string): Either.Either<BackendName, string> => {
  const lower = name.toLowerCase()
  const known = BACKEND_NAMES.find((backend) => backend === lower)
  if (known) return Either.right(known)
  const [near] = nearest(lower, BACKEND_NAMES)
  return Either.left(near ? `Unknown backend: ${lower}. Did you mean ${near}` : `Unknown backend ${excerpt(lower)}`)
}

/** `null` is a backend that `ain check` cannot know. */
const parseBackend = (line: Line, findings: Findings): BackendName | null | undefined => {
  if (hasUnknown(line.pieces)) return null
  const backend = backendNamed(textOf(line.pieces))
  if (Either.isLeft(backend)) findings.push(fatalIn(line, backend.left))
  return Either.getOrUndefined(backend)
}

const parseOptions = (line: Line, findings: Findings): Array<string> | undefined => {
  const words = splitWords(line.pieces)
  const unfit = unfitAsArgument(textOf(line.pieces))
  if (Either.isLeft(words)) findings.push(fatalIn(line, `Could not parse backend-option ${words.left}`))
  else if (unfit) findings.push(fatalAt(line, `The option ${unfit}`))
  else return words.right.map(textOf)
  return undefined
}

const parsePath = (line: Line): string => textOf(line.pieces)

const SECTIONS = {
  Host: { merge: "append", parse: keep },
  Query: { merge: "append", parse: keep },
  Headers: { merge: "append", parse: parseHeader },
  Method: { merge: "overwrite", single: true, parse: parseMethod },
  Body: { merge: "overwrite", body: true, parse: keep },
  BodyFile: { merge: "overwrite", body: true, single: true, parse: parsePath },
  Form: { merge: "append", body: true, parse: parseField },
  // Its keys overwrite one by one, in a pass of their own: see config.ts.
  Config: { merge: "append", parse: keep },
  Backend: { merge: "overwrite", single: true, parse: parseBackend },
  BackendOptions: { merge: "append", parse: parseOptions },
  Assert: { merge: "append", parse: parseAssertion },
  Capture: { merge: "append", parse: parseCapture },
} satisfies Record<SectionName, Section<unknown>>

/** The sections of all files together. One that no file has is absent. */
export type Merged = {
  readonly [Name in SectionName]?: ReadonlyArray<
    Entry<Exclude<ReturnType<(typeof SECTIONS)[Name]["parse"]>, undefined>>
  >
}

const sectionOf = (name: SectionName): Section<unknown> => SECTIONS[name]

const entriesOf = reusing(
  ({ name, lines }: Block, findings): Array<Entry<unknown>> =>
    lines
      .map((line) => ({ value: sectionOf(name).parse(line, findings), line }))
      .filter(({ value }) => value !== undefined),
)

export const mergeSections = (files: ReadonlyArray<ReadonlyArray<Block>>, findings: Findings): Merged => {
  const merged: Partial<Record<SectionName, Array<Entry<unknown>>>> = {}
  let bodyKind: SectionName | undefined
  for (const blocks of files) {
    const firstBody = blocks.find((block) => sectionOf(block.name).body)
    for (const block of blocks) {
      const { name, heading, lines } = block
      const section = sectionOf(name)
      if (section.body && block !== firstBody) {
        const cure = firstBody?.name === "Body" ? `. If this line is part of the body, write \`[${name}]` : ""
        findings.push(fatalIn(heading, `A file cannot have both [${firstBody?.name}] and [${name}]${cure}`))
        continue
      }
      if (section.single && lines[0] && lines.length > 1) {
        findings.push(fatalIn(lines[0], `Found several lines under [${name}]`))
        continue
      }
      if (section.single && lines.length === 0) continue
      if (section.body) {
        if (bodyKind !== undefined && bodyKind !== name) delete merged[bodyKind]
        bodyKind = name
      }
      const entries = section.merge === "append" ? (merged[name] ?? []) : []
      merged[name] = entries
      for (const entry of entriesOf(block, findings)) entries.push(entry)
    }
  }
  return merged as Merged
}
