/** What a call's description has to offer: paths, parameters, and the headers and fields of its response. */
import * as Effect from "effect/Effect"
import type { Contract } from "../../core/contract/contract.js"
import { followed, type Part, partIn, partsIn } from "../../core/contract/description.js"
import { asData, asString } from "../../core/contract/document.js"
import { operationCalled } from "../../core/contract/drift.js"
import { type Operation, routePath } from "../../core/contract/operations.js"
import { expectsRefusal, parametersOf } from "../../core/contract/request.js"
import { mediaOfResponse, responsesOf } from "../../core/contract/response.js"
import { keywordIn, layersOf, typesOf } from "../../core/contract/schemaParts.js"
import type { Span } from "../../core/diagnostics/source.js"
import { expandLine } from "../../core/expand/variables.js"
import { placeOf } from "../../core/expect/place.js"
import { isJsonType } from "../../core/http/mediaType.js"
import { splitUrl } from "../../core/http/url.js"
import { lineText } from "../../core/syntax/line.js"
import { parseLine } from "../../core/syntax/written.js"
import type { Inspected } from "../../workflows/assemble/inspect.js"
import { callAt } from "../call.js"
import type { Spot } from "../slots/find.js"
import type { ContractWant, Offer } from "../slots/slot.js"
import type { FileView, Viewing } from "../workspace.js"

const helpOf = (part: Part): string | undefined => {
  const { summary, description } = asData(part.value)
  return asString(summary ?? description) || undefined
}

/** The path that the lines above and the start of this one have built. */
const pathBefore = ({ merged, variables }: Inspected, { source }: FileView, { line, from }: Spot): string => {
  const above = (merged.Host ?? []).filter((one) => one.source.name !== source.name || one.number < line.number)
  const start = expandLine(parseLine(source, line.number, line.text.slice(0, from)), {
    variables,
    literal: false,
    lenient: true,
  })
  return splitUrl([...above, ...start.value].map((one) => lineText(one).trim()).join("")).path
}

const pathOffers = ({ operations }: Contract, before: string, isBaseKnown: boolean): Array<Offer> => {
  const byPath = new Map<string, Array<Operation>>()
  for (const operation of operations) {
    // An address that cannot be known may hold the base path already.
    const whole = isBaseKnown ? operation.routes.map(routePath) : []
    const path = [...whole, operation.path].find((one) => one.startsWith(before))?.slice(before.length)
    if (path) byPath.set(path, [...(byPath.get(path) ?? []), operation])
  }
  return [...byPath].map(([path, all]) => ({
    label: path,
    kind: "field",
    text: path.replace(/\{([^{}]*)\}/g, (_, name: string) => `\${${name.replace(/\W/g, "_")}}`),
    detail: all.map(({ method }) => method).join(", "),
    help:
      all.flatMap(({ method, part }) => (helpOf(part) ? `${method}: ${helpOf(part)}` : [])).join("\n\n") || undefined,
  }))
}

/** `sign` follows the name, unless the line has it already. */
const parameterOffers = (operation: Operation, place: string, sign: string, { line, to }: Spot): Array<Offer> =>
  parametersOf(operation)
    .filter(({ value }) => asData(value).in === place)
    .map((parameter) => {
      const { name, required, schema } = asData(parameter.value)
      const types = typesOf(schema === undefined ? parameter : partIn(parameter, "schema"))
      const hasSign = line.text.slice(to).trimStart().startsWith(sign.trim())
      return {
        label: asString(name),
        kind: "field",
        text: asString(name) + (hasSign ? "" : sign),
        detail: [...types.map(asString), ...(required === true ? ["required"] : [])].join(", "),
        help: helpOf(parameter),
      }
    })

/** Those that the call's checks of the status allow. With no such check, the successful ones. */
const expectedResponses = (operation: Operation, { request }: Inspected, { tools }: Contract): Array<Part> => {
  const all = responsesOf(operation)
  const isRefusal = expectsRefusal(request.assertions, tools)
  const fitting = all.filter(({ key = "" }) => key.startsWith("2") !== isRefusal)
  return (fitting.length > 0 ? fitting : all).map(followed)
}

/** A schema with all that it takes in, and every branch of it. */
const shapesOf = (schemas: ReadonlyArray<Part>): Array<Part> => {
  const found = new Map<unknown, Part>()
  const add = (schema: Part): void => {
    for (const layer of layersOf(schema)) {
      if (found.has(layer.value)) continue
      found.set(layer.value, layer)
      for (const branch of ["oneOf", "anyOf"].flatMap((keyword) => partsIn(partIn(layer, keyword)))) add(branch)
    }
  }
  for (const schema of schemas) add(schema)
  return [...found.values()]
}

const membersOf = (schemas: ReadonlyArray<Part>): Array<Part> =>
  shapesOf(schemas).flatMap((shape) => partsIn(partIn(shape, "properties")))

/** A name after a dot, a name in quotes, or any other bracket, which picks among items. */
const PATH_STEP = /\.([^.[]+)|\[\s*["']([^\]]*)["']\s*\]|\[[^\]]*\]/g

const schemasAt = (path: string, roots: ReadonlyArray<Part>): ReadonlyArray<Part> => {
  let schemas = roots
  for (const [, plain, quoted] of path.matchAll(PATH_STEP)) {
    const name = plain === "*" ? undefined : (plain ?? quoted)
    const named = membersOf(schemas).filter(({ key }) => key === name)
    const keyword = name === undefined ? "items" : "additionalProperties"
    schemas = named.length > 0 ? named : shapesOf(schemas).map((shape) => partIn(shape, keyword))
  }
  return schemas
}

const fieldOffers = (schemas: ReadonlyArray<Part>, { from, to }: Span): Array<Offer> =>
  membersOf(schemas).map((member) => {
    const label = member.key ?? ""
    const step = placeOf([label], "")
    return {
      label,
      kind: "field",
      // A name that needs brackets takes the place of the dot too.
      ...(step.startsWith("[") && { text: step, span: { from: from - 1, to } }),
      detail: typesOf(member).map(asString).join(", "),
      help: asString(keywordIn(member, "description")?.value) || undefined,
    }
  })

const operationOffers = (want: ContractWant, contract: Contract, call: Inspected, spot: Spot): Array<Offer> => {
  const operation = operationCalled(contract, call.merged, call.request)
  if (operation === undefined) return []
  if (want.kind === "query") return parameterOffers(operation, "query", "=", spot)
  if (want.kind === "header") return parameterOffers(operation, "header", ": ", spot)
  const responses = expectedResponses(operation, call, contract)
  if (want.kind !== "field") {
    const headers = responses.flatMap((response) => partsIn(partIn(response, "headers")))
    return headers.map((header) => ({ label: header.key ?? "", kind: "field", help: helpOf(followed(header)) }))
  }
  const media = responses.flatMap((response) => mediaOfResponse(response, operation, contract.main).types)
  const bodies = media.filter(([type]) => isJsonType(type) || type === "*/*").map(([, schema]) => schema)
  return fieldOffers(schemasAt(want.parent, bodies), spot)
}

export const contractOffers = (want: ContractWant, view: FileView, spot: Spot): Viewing<Array<Offer>> =>
  Effect.gen(function* () {
    const call = yield* callAt(view, spot.line.number)
    const named = call?.config.contract
    const loaded = named?.path ? (yield* view.setting.contracts.get(named)).value : undefined
    if (call === undefined || loaded === undefined) return []
    if (want.kind !== "path") return operationOffers(want, loaded.contract, call, spot)
    const [first] = call.merged.Host ?? []
    const isBaseKnown = first !== undefined && /^\s*\w+:\/\//.test(lineText(first))
    return pathOffers(loaded.contract, pathBefore(call, view, spot), isBaseKnown)
  })
