/** Puts what `before` scripts changed in `pm.request` into the call's templates. What they left alone stays as written. */

import * as Either from "effect/Either"
import type { ParsedTemplate } from "../call/template.js"
import { liveHeaders } from "../sections/headers.js"
import { referenceSetBy } from "../sections/host.js"
import type { SectionEntries } from "../sections/section.js"
import { type Merged, sectionOf } from "../sections/sections.js"
import type { SectionName } from "../syntax/headings.js"
import type { Line } from "../syntax/line.js"
import { parseLine, referencesIn, type WrittenLine } from "../syntax/written.js"
import type { Variable } from "../values/scope.js"
import { EXECUTABLE_PLACEHOLDER, placeholderName } from "./placeholders.js"
import type { PostmanPair, PostmanRequest } from "./postman.js"
import { filesIn, type ReferenceFinder, type RequestPart, requestTemplate } from "./requestTemplate.js"
import { withSections } from "./sections.js"
import { type RequestNaming, unboundHeader } from "./unboundRequest.js"

interface ChangeInput {
  readonly templates: ReadonlyArray<ParsedTemplate>
  readonly merged: Merged
  readonly original: PostmanRequest
  readonly naming: RequestNaming
  /** Returns ain's name for a variable, if scripts may read that variable. */
  readonly visibleName: (scriptName: string) => string | undefined
}

interface ChangedTemplates {
  readonly templates: ReadonlyArray<ParsedTemplate>
  readonly literals: ReadonlyMap<string, Variable>
}

export const differs = (one: unknown, other: unknown): boolean => JSON.stringify(one) !== JSON.stringify(other)

const isAt = (line: Line, other: Line): boolean => line.source === other.source && line.number === other.number

/** A `{{name}}` that the template wrote gets its default and its filters back, in the order in which they were written. */
const referenceFinder = (
  { templates, merged, naming, visibleName }: ChangeInput,
  headers: SectionEntries<unknown>,
): ReferenceFinder => {
  const { Method = [], Host = [], Query = [], Body = [], BodyFile = [], Form = [], GraphQL = [] } = merged
  const writtenIn = (lines: ReadonlyArray<Line>): Array<{ readonly name: string; readonly text: string }> =>
    lines
      .filter(({ expansion }) => expansion !== undefined)
      .flatMap((line) =>
        templates.flatMap((template) => template.lines.filter((other) => isAt(other, line))).slice(0, 1),
      )
      .flatMap((line) =>
        referencesIn(line).map(({ expression, from, to }) => ({
          name: Either.isRight(expression) ? placeholderName(expression.right, naming.scriptName) : "",
          text: line.pieces[0]?.text.slice(from, to) ?? "",
        })),
      )
  const written: Record<RequestPart, ReturnType<typeof writtenIn>> = {
    method: writtenIn(Method.map(({ line }) => line)),
    url: writtenIn([...Host, ...Query]),
    header: writtenIn(headers.map(({ line }) => line)),
    body: writtenIn([...Body, ...BodyFile, ...Form.map(({ line }) => line), ...GraphQL.flatMap(({ lines }) => lines)]),
  }
  const all = Object.values(written).flat()
  return (scriptName, part) => {
    const at = written[part].findIndex(({ name }) => name === scriptName)
    if (at >= 0) return written[part].splice(at, 1)[0]?.text
    // A script may have copied a placeholder, whose default or filter must not be sent as text.
    const copied = /[|]|:-/.test(scriptName) && all.find(({ name }) => name === scriptName)
    if (copied) return copied.text
    const name = visibleName(scriptName)
    return name === undefined || /[|#]|:-/.test(name) ? undefined : `\${${name}|as-is}`
  }
}

const changedHeaderNames = (before: ReadonlyArray<PostmanPair>, after: ReadonlyArray<PostmanPair>): Set<string> => {
  const valuesOf = (pairs: ReadonlyArray<PostmanPair>, name: string): Array<string> =>
    pairs.filter(({ key }) => key.toLowerCase() === name).map(({ value }) => value)
  const names = [...before, ...after].map(({ key }) => key.toLowerCase())
  return new Set(names.filter((name) => differs(valuesOf(before, name), valuesOf(after, name))))
}

/** Gives the reason if the changes cannot be sent. */
export const applyChanges = (input: ChangeInput, request: PostmanRequest): Either.Either<ChangedTemplates, string> => {
  const { templates, merged, original, naming } = input
  const names = changedHeaderNames(original.header, request.header)
  const [hasNewUrl, hasNewBody] = [request.url !== original.url, differs(request.body, original.body)]
  const changes = {
    // A body that comes or goes must not change the default method.
    ...((hasNewBody || request.method !== original.method) && { method: request.method }),
    ...(hasNewUrl && { url: request.url }),
    header: request.header.filter(({ key }) => names.has(key.toLowerCase())),
    body: hasNewBody ? request.body : undefined,
  }
  if (JSON.stringify(changes).includes(EXECUTABLE_PLACEHOLDER))
    return Either.left("A script cannot change a part of the request that holds an executable. Move that to [Vars]")
  // The new URL would lose the rule that keeps credentials from the origin that `set` leads to.
  if (hasNewUrl && merged.Host?.slice(1).some(referenceSetBy))
    return Either.left("A script cannot change a URL that [Host] replaces with set")
  if (filesIn(changes.body).some((path) => !filesIn(original.body).includes(path)))
    return Either.left("A script cannot add a file to the request")

  const replaced = liveHeaders(merged.Headers).filter(({ line }) =>
    names.has(unboundHeader(line, naming).key.toLowerCase()),
  )
  const withoutHeader = (line: WrittenLine): WrittenLine => {
    const header = replaced.find((entry) => isAt(entry.line, line))?.value
    return header ? parseLine(line.source, line.number, `unset ${header.name}`) : line
  }
  const isKept = (name: SectionName | undefined): boolean =>
    name === "Host" || name === "Query" ? !hasNewUrl : !(hasNewBody && name && sectionOf(name).isBody)
  const { template, literals } = requestTemplate("pm.request", changes, referenceFinder(input, replaced))
  const kept = templates.map((written) => withSections(written, isKept, withoutHeader))
  return Either.right({ templates: [...kept, template], literals })
}
