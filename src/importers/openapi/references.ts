/** Follows `$ref`, and reports each one that it cannot follow. */

import { fileOfReference, resolveReference, type SpecDocument } from "../../core/contract/description.js"
import { asData, asList, type Data, isData } from "../../core/contract/jsonOrYaml.js"
import { pointerSteps } from "../../core/expect/place.js"
import { decodePercent } from "../../core/http/percent.js"
import type { Loss } from "../model.js"
import type { VariableTable } from "../names.js"
import { isRemote, type SpecDocuments } from "./documents.js"

export interface OpenApiContext {
  readonly root: Data
  readonly documents: SpecDocuments
  /** A cache of each `$ref`'s target, since sampling follows the same references very often. */
  readonly targets: Map<Data, unknown>
  readonly table: VariableTable
  readonly losses: Array<Loss>
}

export const addLoss = ({ losses }: OpenApiContext, kind: string, text: string): void => {
  if (!losses.some((loss) => loss.text === text)) losses.push({ kind, text })
}

const addReferenceLoss = (reference: string, reason: string, context: OpenApiContext): void => {
  const kind = isRemote(reference) ? "remote reference" : "broken reference"
  addLoss(context, kind, `the ${kind} ${reference}: ${reason}`)
}

/** A pointer may lead through a `$ref`, as when `components.schemas` is a file of its own. */
const reachedThroughReferences = (reference: string, from: SpecDocument, context: OpenApiContext): unknown => {
  const file = fileOfReference(reference)
  const pointer = decodePercent(/#(\/.*)/s.exec(reference)?.[1] ?? "")
  let value: unknown = pointer === "" ? undefined : (file === "" ? from : from.others.get(file))?.root
  for (const key of pointerSteps(pointer)) {
    const { $ref } = asData(value)
    const document = context.documents.documentContaining(asData(value))
    if (typeof $ref === "string" && !context.documents.link($ref, document))
      value = resolveReference($ref, document).value
    value = Object.hasOwn(asData(value), key) ? asData(value)[key] : undefined
  }
  return value
}

/** Returns the target of `holder`'s `$ref`, or undefined if there is no `$ref` or it cannot be resolved. */
export const referenceTarget = (holder: Data, context: OpenApiContext): unknown => {
  const { $ref } = holder
  if (typeof $ref !== "string") return undefined
  const known = context.targets.get(holder)
  if (known !== undefined) return known
  const from = context.documents.documentContaining(holder)
  const problem = context.documents.link($ref, from)
  const target = problem
    ? undefined
    : (resolveReference($ref, from).value ?? reachedThroughReferences($ref, from, context))
  if (target === undefined) addReferenceLoss($ref, problem ?? "it leads nowhere", context)
  else context.targets.set(holder, target)
  return target
}

/** Follows `$ref` to an object. Keys beside a reference override its target's. */
export const inlineReference = (
  value: unknown,
  context: OpenApiContext,
  ancestors: ReadonlyArray<unknown> = [],
): Data => {
  if (!isData(value) || typeof value.$ref !== "string") return asData(value)
  const { $ref, ...rest } = value
  if (!ancestors.includes(value))
    return { ...inlineReference(referenceTarget(value, context), context, [...ancestors, value]), ...rest }
  addReferenceLoss($ref, "it leads in a circle", context)
  return rest
}

/** Resolves a value that is a list or a reference to a list. */
export const dereferenceList = (value: unknown, context: OpenApiContext): ReadonlyArray<unknown> => {
  const { $ref } = asData(value)
  const list = typeof $ref === "string" ? referenceTarget(asData(value), context) : value
  if (typeof $ref === "string" && isData(list)) addReferenceLoss($ref, "it gives no list", context)
  return asList(list)
}
