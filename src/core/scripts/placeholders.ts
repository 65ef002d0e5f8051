/** The `{{…}}` that stand for a template's `${…}` in a `before` script, and the code that lets `replaceIn` fill them. */

import * as Either from "effect/Either"
import type { Expression, FilterName } from "../syntax/expression.js"
import type { VariableReference } from "../syntax/tokens.js"
import { isGenerator } from "../values/generators.js"
import type { VariableMap } from "../values/scope.js"

/** An executable stands as `{{$(…)}}`. Its words are left out, since they may hold a secret. */
export const EXECUTABLE_PLACEHOLDER = "{{$(…)}}"

/** Each filter as code for the sandbox. A filter that leaves the text alone has none, and is not in a placeholder. */
const FILTER_CODE: Readonly<Record<FilterName, string | undefined>> = {
  json: "(value) => JSON.stringify(text(value)).slice(1, -1)",
  url: `(value) => encodeURIComponent(text(value)).replace(/[!'()*]/g, (mark) => "%" + mark.charCodeAt(0).toString(16).toUpperCase())`,
  base64: `(value) => require("buffer").Buffer.from(text(value)).toString("base64")`,
  "as-json": "(value) => JSON.stringify(value)",
  "no-slash": String.raw`(value) => text(value).replace(/\/+$/, "")`,
  "as-is": undefined,
  "as-secret": undefined,
}

type ScriptName = (name: string) => string

/** The text between a placeholder's braces. */
export const placeholderName = ({ name, fallback, filters }: Expression, scriptName: ScriptName): string =>
  [
    scriptName(name) + (fallback === undefined ? "" : `:-${fallback}`),
    ...filters.filter((filter) => FILTER_CODE[filter]),
  ].join("|")

/**
 * Returns code that runs before a script. The code makes `replaceIn` fill a placeholder as ain will, where
 * Postman would not: if it has a default or a filter, or if its value is an object or a list. The value is read at that
 * moment, since the script may just have set it. `replaceIn` throws for a placeholder that only binding can fill, since
 * a signature of that text would be wrong.
 */
export const replaceInPrelude = (
  references: ReadonlyArray<VariableReference>,
  variables: VariableMap,
  scriptName: ScriptName,
): string => {
  const rows = references
    .flatMap(({ expression }) => Either.getOrUndefined(expression) ?? [])
    .map((expression) => {
      const [name, key] = [scriptName(expression.name), placeholderName(expression, scriptName)]
      const isJson = variables.get(expression.name)?.capturedAs === "json"
      return { ...expression, name, placeholder: `{{${key}}}`, isPlain: key === name && !isGenerator(name), isJson }
    })
  const needed = [EXECUTABLE_PLACEHOLDER, ...rows.flatMap(({ isPlain, placeholder }) => (isPlain ? [] : placeholder))]
  const filters = Object.entries(FILTER_CODE).map(([name, code = "text"]) => `"${name}": ${code}`)
  return `[pm.variables, pm.environment, pm.collectionVariables, pm.globals].forEach((scope) => {
  const [rows, needed, replaceIn] = [${JSON.stringify(rows)}, ${JSON.stringify(needed)}, scope.replaceIn]
  const text = (value) => (typeof value === "string" ? value : JSON.stringify(value))
  const filters = { ${filters.join(", ")} }
  const valueOf = ({ name, fallback, filters: names, isPlain, isJson }) => {
    const given = scope.get(name)
    if (isPlain && typeof given !== "object") return undefined
    const typed = Array.isArray(given) && !isJson ? given.map(text).join(",") : given
    const keepsEmpty = names.includes("as-json") || names.includes("as-is")
    const value = typed === undefined || (typed === "" && !keepsEmpty) ? fallback : typed
    if (value === undefined) return undefined
    return text(names.reduce((done, name) => (name === "as-secret" ? done : filters[name](done)), value))
  }
  const fill = (template) => {
    const isInTemplate = ({ placeholder }) => typeof template === "string" && template.includes(placeholder)
    const row = rows.find((one) => isInTemplate(one) && valueOf(one) !== undefined)
    if (row) return template.split(row.placeholder).map(fill).join(valueOf(row))
    const left = needed.find((one) => String(text(template)).includes(one))
    if (left) throw new Error("replaceIn cannot tell what ain will send for " + left + ". Define it under [Vars], or set it first")
    return replaceIn.call(scope, template)
  }
  Object.defineProperty(scope, "replaceIn", { value: fill })
});`
}
