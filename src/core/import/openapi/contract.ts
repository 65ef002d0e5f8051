/** The `Contract=` of an import. It names a copy of the description, so that the folder can be moved. */

import { followed, referencesUnder, referredTo, rootOf } from "../../contract/description.js"
import { asString } from "../../contract/document.js"
import type { Assignment, ImportedFile } from "../model.js"
import { type Context, lose } from "./references.js"
import type { Sheets } from "./sheets.js"

const FOLDER = "contract"

/** Follows every reference as the loader of contracts will, and says why that would refuse the description. */
const refusalOf = (sheets: Sheets): string | undefined => {
  const seen = new Set<unknown>()
  const references = referencesUnder(rootOf(sheets.main), seen)
  let refusal: string | undefined
  // It goes on after a fault, so that the copy lacks no file once that is mended.
  for (const { value, sheet } of references) {
    const problem = sheets.link(asString(value), sheet)
    if (problem) refusal ??= `the reference ${asString(value)} cannot be followed: ${problem}`
    for (const found of referencesUnder(referredTo(asString(value), sheet), seen)) references.push(found)
  }
  const broken = references.find(({ value, sheet }) => followed(referredTo(asString(value), sheet)).value === undefined)
  return refusal ?? (broken && `the reference ${asString(broken.value)} leads nowhere, or in a circle`)
}

/** The line for `[Config]`, unless it would make every call a fatal. */
export const contractLine = (context: Context): Assignment | undefined => {
  const path = `${FOLDER}/${context.sheets.main.path}`
  const refusal = refusalOf(context.sheets)
  if (refusal === undefined) return { name: "Contract", value: [path] }
  lose(
    context,
    "contract",
    `the contract, since ${refusal}\nOnce that is mended, add under [Config]:\nContract=${path}`,
  )
  return undefined
}

export const contractFiles = ({ files }: Sheets): Array<ImportedFile> =>
  files.map(({ path, content }) => ({ path: `${FOLDER}/${path}`, content }))
