/** The objects and functions of Postman, Insomnia and JetBrains' HTTP client that the translator understands. */

import { lookUp } from "../../core/text/lists.js"
import { generatorFor, PLACEHOLDER } from "../dynamic.js"
import type { Text } from "../text.js"
import { fillPlaceholders } from "../text.js"
import { exists, headerPart, typeCheck } from "./checks.js"
import { fitsSchema } from "./schema.js"
import type { ScriptDialect } from "./syntax.js"
import { untranslatable } from "./syntax.js"
import {
  asJsonPart,
  asStringConstant,
  rootPart,
  type ScriptValue,
  type TranslatedCheck,
  textOfValue,
  type VariableScope,
} from "./values.js"

const COMMON_GLOBALS = ["JSON", "console", "Object", "Array", "Math", "Date"]

const GLOBALS: Readonly<Record<ScriptDialect, ReadonlyArray<string>>> = {
  postman: [
    "pm",
    "postman",
    "tests",
    "environment",
    "globals",
    "tv4",
    "_",
    "responseBody",
    "responseCode",
    "responseTime",
  ],
  insomnia: ["insomnia", "pm"],
  jetbrains: ["client", "request", "response"],
}

export const isHostGlobal = (name: string, dialect: ScriptDialect): boolean =>
  COMMON_GLOBALS.includes(name) || GLOBALS[dialect].includes(name)

const PROPERTIES: Readonly<Record<string, ScriptValue>> = {
  "pm.info.requestName": { kind: "label", label: "…" },
  "pm.response.code": rootPart("status"),
  "pm.response.responseTime": rootPart("duration"),
  "responseCode.code": rootPart("status"),
  responseBody: rootPart("body"),
  responseTime: rootPart("duration"),
  "response.status": rootPart("status"),
}

const INNER_OBJECTS = ["pm.response", "pm.response.headers", "pm.info"]

/** Returns the value of a global, or of a member of one, such as `pm.response.code`. */
export const builtinNamed = (written: string): ScriptValue => {
  const name = written === "insomnia" ? "pm" : written
  const [, legacyScope, variable] = /^(environment|global)s?\.(.*)$/s.exec(name) ?? []
  if (variable !== undefined)
    return { kind: "variable", name: variable, scope: legacyScope === "global" ? "global" : "environment" }
  const isObject = !name.includes(".") || INNER_OBJECTS.includes(name) || Object.hasOwn(SCOPE_OBJECTS, name)
  return lookUp(PROPERTIES, name) ?? (isObject ? { kind: "builtin", name } : untranslatable())
}

const SCOPE_OBJECTS: Readonly<Record<string, VariableScope>> = {
  "pm.variables": "local",
  "pm.environment": "environment",
  "pm.collectionVariables": "collection",
  "pm.globals": "global",
  "client.global": "environment",
  "request.variables": "local",
}

/** Returns the scope that a function such as `pm.globals.set` or `postman.getGlobalVariable` works on. */
export const scopeOfFunction = (name: string, verb: "get" | "set"): VariableScope | undefined => {
  if (name === `postman.${verb}EnvironmentVariable`) return "environment"
  if (name === `postman.${verb}GlobalVariable`) return "global"
  return name.endsWith(`.${verb}`) ? lookUp(SCOPE_OBJECTS, name.slice(0, -verb.length - 1)) : undefined
}

export const checksValue = (...checks: ReadonlyArray<TranslatedCheck>): ScriptValue => ({ kind: "checks", checks })

const placeholderText = (name: string): Text =>
  // Each use is a copy, since a generator that is written twice is recognised by its identity.
  structuredClone(generatorFor(name)) ?? textOfValue({ kind: "variable", name, scope: "local" }) ?? []

type BuiltinFunction = (...args: ReadonlyArray<ScriptValue | undefined>) => ScriptValue

const FUNCTIONS: Readonly<Record<string, BuiltinFunction>> = {
  "pm.response.text": () => rootPart("body"),
  "pm.response.headers.get": headerPart,
  "postman.getResponseHeader": headerPart,
  "pm.response.headers.has": (name, value) => (value ? untranslatable() : checksValue(exists(headerPart(name)))),
  "Array.isArray": (value) => checksValue(typeCheck(asJsonPart(value), "array")),
  "Number.isInteger": (value) => checksValue({ part: asJsonPart(value), test: ["is", " integer"] }),
  "Object.keys": (value) => ({ kind: "keys", part: asJsonPart(value) }),
  "JSON.stringify": (value) => (value?.kind === "builtin" ? untranslatable() : { kind: "label", label: "…" }),
  "tv4.validate": (data, schema, more) => (more ? untranslatable() : checksValue(fitsSchema(data, schema, "tv4"))),
  "pm.variables.replaceIn": (template) => {
    const text = fillPlaceholders(asStringConstant(template), PLACEHOLDER, placeholderText)
    return { kind: "text", text, isString: true }
  },
}

export const callBuiltin = (name: string, args: ReadonlyArray<ScriptValue>): ScriptValue => {
  const scope = scopeOfFunction(name, "get")
  if (scope) return { kind: "variable", name: asStringConstant(args[0]), scope }
  return (lookUp(FUNCTIONS, name) ?? untranslatable)(...args)
}

/** Each row has a pattern for an expression without its spaces, the generator, and whether its value is a string. */
const GENERATORS: ReadonlyArray<readonly [RegExp, (...numbers: Array<number>) => string, boolean]> = [
  [/^(?:Date\.now|newDate\(\)\.getTime)\(\)$/, () => "@millis", false],
  [/^Math\.floor\(Date\.now\(\)\/1000\)$/, () => "@timestamp", false],
  [/^newDate\(\)\.toISOString\(\)$/, () => "@now", true],
  [/^require\(["']uuid["']\)\.v4\(\)$/, () => "@uuid", true],
  [/^_\.random\((\d{1,15}),(\d{1,15})\)$/, (a, b) => `@int ${Math.min(a, b)} ${Math.max(a, b)}`, false],
  [/^Math\.floor\(Math\.random\(\)\*([1-9]\d{0,14})\)$/, (count) => `@int 0 ${count - 1}`, false],
]

/** Recognises the usual ways to write the time or a random value. */
export const generatedValue = (source: string): ScriptValue | undefined => {
  const expression = source.replace(/\s/g, "")
  for (const [pattern, generator, isString] of GENERATORS) {
    const numbers = pattern.exec(expression)?.slice(1).map(Number)
    if (numbers) return { kind: "text", text: [{ variable: generator(...numbers) }], isString }
  }
  return undefined
}
