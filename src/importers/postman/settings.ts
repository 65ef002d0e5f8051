/** The settings of a request, which it inherits from its folders and the collection. */
import { asData, asString, type Data } from "../../core/contract/jsonOrYaml.js"
import type { ImportedPair, Loss, TemplateModel } from "../model.js"
import { compressedOption, header, optionLines, withDefault } from "../pairs.js"

const KNOWN = [
  "disableBodyPruning",
  "disabledSystemHeaders",
  "followRedirects",
  "followOriginalHttpMethod",
  "followAuthorizationHeader",
  "maxRedirects",
  "strictSSL",
]

/** Lists the settings that change Postman's behaviour and have no equivalent in ain. */
export const lostSettings = (settings: Data): Array<Loss> =>
  Object.entries(settings)
    .filter(([name, value]) => !KNOWN.includes(name) && value !== false && asString(value) !== "[]")
    .map(([name, value]) => ({ kind: "setting", text: `the setting ${name}: ${asString(value)}` }))

const isSystemHeaderOff = (settings: Data, name: string): boolean =>
  asData(settings.disabledSystemHeaders)[name.toLowerCase()] === true

export const optionsFor = (
  settings: Data,
  headers: ReadonlyArray<ImportedPair>,
): Pick<TemplateModel, "options" | "backend"> => {
  const follows = settings.followRedirects !== false
  const keepsMethod = follows && settings.followOriginalHttpMethod === true
  const lines = [
    follows && "-L",
    follows && settings.followAuthorizationHeader === true && "--location-trusted",
    follows && Number.isInteger(settings.maxRedirects) && `--max-redirs ${settings.maxRedirects}`,
    keepsMethod && "-sS --post301 --post302 --post303",
    settings.strictSSL === false && "-k",
    compressedOption(headers),
  ]
  return { options: optionLines(lines), backend: keepsMethod ? "curl" : undefined }
}

/** An empty header stops a backend from adding its own. */
export const withoutSystemHeaders = (
  headers: ReadonlyArray<ImportedPair>,
  settings: Data,
): ReadonlyArray<ImportedPair> =>
  ["User-Agent", "Accept"]
    .filter((name) => isSystemHeaderOff(settings, name))
    .reduce((all, name) => withDefault(all, header(name)), headers)
