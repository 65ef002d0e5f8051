/**
 * Builds the `Contract=` line of an import. The line names a copy of the description, so that the folder can be moved.
 */

import {
  dereference,
  referencesUnder,
  resolveReference,
  rootNode,
  type SpecNode,
} from "../../core/contract/description.js"
import { asString } from "../../core/contract/jsonOrYaml.js"
import type { ImportedAssignment, ImportedFile } from "../model.js"
import type { SpecDocuments } from "./documents.js"
import { addLoss, type OpenApiContext } from "./references.js"

const FOLDER = "contract"

/** Follows every reference as the contract loader will, and returns the reason why the loader would fail, if any. */
const findContractProblem = (documents: SpecDocuments): string | undefined => {
  const searched = new Set<unknown>()
  const references = referencesUnder(rootNode(documents.main), searched)
  const done = new Set<string>()
  const unresolved: Array<SpecNode> = []
  let firstProblem: string | undefined
  // The loop continues after an error, so that the copy has every file once the user fixes that error.
  for (const part of references) {
    const [reference, { document }] = [asString(part.value), part]
    const key = `${document.path}\0${reference}`
    if (done.has(key)) continue
    done.add(key)
    const problem = documents.link(reference, document)
    if (problem) firstProblem ??= `the reference ${reference} cannot be followed: ${problem}`
    const target = resolveReference(reference, document)
    if (dereference(target).value === undefined) unresolved.push(part)
    for (const found of referencesUnder(target, searched)) references.push(found)
  }
  // A chain of references may have led to a file that was not linked yet.
  const broken = unresolved.find(
    ({ value, document }) => dereference(resolveReference(asString(value), document)).value === undefined,
  )
  return firstProblem ?? (broken && `the reference ${asString(broken.value)} leads nowhere, or in a circle`)
}

/** Returns the line for `[Config]`, or undefined if the contract would make every call a fatal error. */
export const contractLine = (context: OpenApiContext): ImportedAssignment | undefined => {
  const path = `${FOLDER}/${context.documents.main.path}`
  const firstProblem = findContractProblem(context.documents)
  if (firstProblem === undefined) return { name: "Contract", value: [path] }
  const advice = `Once that is mended, add under [Config]:\nContract=${path}`
  addLoss(context, "contract", `the contract, since ${firstProblem}\n${advice}`)
  return undefined
}

export const contractFiles = ({ files }: SpecDocuments): Array<ImportedFile> =>
  files.map(({ path, content }) => ({ path: `${FOLDER}/${path}`, content }))
