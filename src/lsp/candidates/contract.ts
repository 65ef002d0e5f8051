/** Completion candidates from a call's OpenAPI description: paths, parameters, and response headers and fields. */

import * as Effect from "effect/Effect"
import type { Contract } from "../../core/contract/contract.js"
import { childNode, childNodes, dereference, type SpecNode } from "../../core/contract/description.js"
import { findCalledOperation } from "../../core/contract/drift.js"
import { asData, asString } from "../../core/contract/jsonOrYaml.js"
import { routePath, type SpecOperation } from "../../core/contract/operations.js"
import { expectsNon2xxStatus, parametersOf } from "../../core/contract/request.js"
import { mediaOfResponse, responsesOf } from "../../core/contract/response.js"
import { flattenSchema, keywordIn, typesOf } from "../../core/contract/schemaParts.js"
import type { Span } from "../../core/diagnostics/source.js"
import { expandLine } from "../../core/expand/variables.js"
import { formatJsonPath } from "../../core/expect/place.js"
import { isJsonType } from "../../core/http/mediaType.js"
import { splitUrl } from "../../core/http/url.js"
import { lineText } from "../../core/syntax/line.js"
import { parseLine } from "../../core/syntax/written.js"
import type { Inspection } from "../../workflows/assemble/inspect.js"
import { Contracts } from "../../workflows/contract/contracts.js"
import { callAt } from "../call.js"
import type { LocatedSlot } from "../slots/find.js"
import type { CompletionCandidate, ExpectedContractItem } from "../slots/slot.js"
import type { FileView, ViewEffect } from "../workspace.js"

const helpOf = (node: SpecNode): string | undefined => {
  const { summary, description } = asData(node.value)
  return asString(summary ?? description) || undefined
}

/** Returns the URL path that the `[Host]` lines have built up to the slot. */
const pathBefore = ({ merged, variables }: Inspection, { source }: FileView, { line, from }: LocatedSlot): string => {
  const above = (merged.Host ?? []).filter((host) => host.source.name !== source.name || host.number < line.number)
  const typed = parseLine(source, line.number, line.text.slice(0, from))
  const start = expandLine(typed, { variables, literal: false, lenient: true })
  return splitUrl([...above, ...start.value].map((host) => lineText(host).trim()).join("")).path
}

const pathCandidates = ({ operations }: Contract, before: string, isBaseKnown: boolean): Array<CompletionCandidate> => {
  const byPath = new Map<string, Array<SpecOperation>>()
  for (const operation of operations) {
    // An unknown base URL may already contain the base path.
    const whole = isBaseKnown ? operation.routes().map(routePath) : []
    const path = [...whole, operation.path].find((fullPath) => fullPath.startsWith(before))?.slice(before.length)
    if (path) byPath.set(path, [...(byPath.get(path) ?? []), operation])
  }
  return [...byPath].map(([path, all]) => ({
    label: path,
    kind: "field",
    text: path.replace(/\{([^{}]*)\}/g, (_, name: string) => `\${${name.replace(/\W/g, "_")}}`),
    detail: all.map(({ method }) => method).join(", "),
    help:
      all.flatMap(({ method, node }) => (helpOf(node) ? `${method}: ${helpOf(node)}` : [])).join("\n\n") || undefined,
  }))
}

/** `separator` is inserted after the name, unless the line already has it. */
const parameterCandidates = (
  operation: SpecOperation,
  location: string,
  separator: string,
  { line, to }: LocatedSlot,
): Array<CompletionCandidate> =>
  parametersOf(operation)
    .filter(({ value }) => asData(value).in === location)
    .map((parameter) => {
      const { name, required, schema } = asData(parameter.value)
      const types = typesOf(schema === undefined ? parameter : childNode(parameter, "schema"))
      const hasSeparator = line.text.slice(to).trimStart().startsWith(separator.trim())
      return {
        label: asString(name),
        kind: "field",
        text: asString(name) + (hasSeparator ? "" : separator),
        detail: [...types.map(asString), ...(required === true ? ["required"] : [])].join(", "),
        help: helpOf(parameter),
      }
    })

/** Returns the responses that the call's status checks allow, or the successful responses if it has no such check. */
const expectedResponses = (operation: SpecOperation, { call }: Inspection, { tools }: Contract): Array<SpecNode> => {
  const all = responsesOf(operation)
  const expectsFailure = expectsNon2xxStatus(call.assertions, tools)
  const matching = all.filter(({ key = "" }) => key.startsWith("2") !== expectsFailure)
  return (matching.length > 0 ? matching : all).map(dereference)
}

/** Returns the schemas together with every schema that they include, and every `oneOf` and `anyOf` branch. */
const flattenSchemas = (schemas: ReadonlyArray<SpecNode>): Array<SpecNode> => {
  const found = new Map<unknown, SpecNode>()
  const add = (schema: SpecNode): void => {
    for (const layer of flattenSchema(schema)) {
      if (found.has(layer.value)) continue
      found.set(layer.value, layer)
      for (const branch of ["oneOf", "anyOf"].flatMap((keyword) => childNodes(childNode(layer, keyword)))) add(branch)
    }
  }
  for (const schema of schemas) add(schema)
  return [...found.values()]
}

const membersOf = (schemas: ReadonlyArray<SpecNode>): Array<SpecNode> =>
  flattenSchemas(schemas).flatMap((schema) => childNodes(childNode(schema, "properties")))

/** Matches a name after a dot, a quoted name in brackets, or any other bracket, which selects list items. */
const PATH_STEP = /\.([^.[]+)|\[\s*["']([^\]]*)["']\s*\]|\[[^\]]*\]/g

const schemasAt = (path: string, roots: ReadonlyArray<SpecNode>): ReadonlyArray<SpecNode> => {
  let schemas = roots
  for (const [, plain, quoted] of path.matchAll(PATH_STEP)) {
    const name = plain === "*" ? undefined : (plain ?? quoted)
    const named = membersOf(schemas).filter(({ key }) => key === name)
    const keyword = name === undefined ? "items" : "additionalProperties"
    schemas = named.length > 0 ? named : flattenSchemas(schemas).map((schema) => childNode(schema, keyword))
  }
  return schemas
}

const fieldCandidates = (schemas: ReadonlyArray<SpecNode>, { from, to }: Span): Array<CompletionCandidate> =>
  membersOf(schemas).map((member) => {
    const label = member.key ?? ""
    const step = formatJsonPath([label], "")
    return {
      label,
      kind: "field",
      // A name that needs brackets replaces the dot too.
      ...(step.startsWith("[") && { text: step, span: { from: from - 1, to } }),
      detail: typesOf(member).map(asString).join(", "),
      help: asString(keywordIn(member, "description")?.value) || undefined,
    }
  })

const operationCandidates = (
  expected: ExpectedContractItem,
  contract: Contract,
  inspection: Inspection,
  slot: LocatedSlot,
): Array<CompletionCandidate> => {
  const operation = findCalledOperation(contract, inspection.merged, inspection.call)
  if (operation === undefined) return []
  if (expected.kind === "query") return parameterCandidates(operation, "query", "=", slot)
  if (expected.kind === "header") return parameterCandidates(operation, "header", ": ", slot)
  const responses = expectedResponses(operation, inspection, contract)
  if (expected.kind !== "field") {
    const headers = responses.flatMap((response) => childNodes(childNode(response, "headers")))
    return headers.map((header) => ({ label: header.key ?? "", kind: "field", help: helpOf(dereference(header)) }))
  }
  const media = responses.flatMap((response) => mediaOfResponse(response, operation, contract.main).types)
  const bodies = media.filter(([type]) => isJsonType(type) || type === "*/*").map(([, schema]) => schema)
  return fieldCandidates(schemasAt(expected.parent, bodies), slot)
}

export const contractCandidates = (
  expected: ExpectedContractItem,
  view: FileView,
  slot: LocatedSlot,
): ViewEffect<Array<CompletionCandidate>> =>
  Effect.gen(function* () {
    const call = yield* callAt(view, slot.line.number)
    const named = call?.config.contract
    const loaded = named?.path ? (yield* (yield* Contracts).get(named)).value : undefined
    if (call === undefined || loaded === undefined) return []
    if (expected.kind !== "path") return operationCandidates(expected, loaded.contract, call, slot)
    const [first] = call.merged.Host ?? []
    const isBaseKnown = first !== undefined && /^\s*\w+:\/\//.test(lineText(first))
    return pathCandidates(loaded.contract, pathBefore(call, view, slot), isBaseKnown)
  })
