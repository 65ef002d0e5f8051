/** Builds the assertion for each kind of comparison. Anything that could pass where JavaScript fails is refused. */

import { isToken } from "../../core/http/headers.js"
import { asJsonString, type Text } from "../text.js"
import { untranslatable } from "./syntax.js"
import {
  asJsonPart,
  asNumberConstant,
  asPart,
  asStringConstant,
  childPart,
  isNumeric,
  isStringValue,
  isTextual,
  type ResponsePart,
  rootPart,
  type ScriptValue,
  type TranslatedCheck,
  textOfValue,
  type VariableRead,
} from "./values.js"

const isInherited = (name: string): boolean => name in Array.prototype || name in String.prototype || name === "has"

/** JavaScript finds more than a path does: a character of a string, or a method such as `values`. */
const hasExactPath = ({ path, view }: ResponsePart): boolean =>
  view !== "count" &&
  path.every(
    (step) => typeof step === "symbol" || (typeof step === "string" && !/^\d+$/.test(step) && !isInherited(step)),
  )

export const exactCheck = (part: ResponsePart, ...test: Text): TranslatedCheck => ({
  part,
  test,
  isExact: hasExactPath(part),
})

const OPPOSITES: Readonly<Record<string, string>> = {
  exists: "missing",
  missing: "exists",
  "==": "!=",
  "!=": "==",
  in: "not in",
  contains: "not contains",
}

export const negateCheck = ([check, ...more]: ReadonlyArray<TranslatedCheck>): TranslatedCheck => {
  if (!check?.isExact || more.length > 0) untranslatable()
  const { part, test, modifier } = check
  const opposite = OPPOSITES[String(test[0])]
  // Every other operator fails on a missing subject, and so does its opposite.
  const hasOpposite = test.length === 1 || /^(status|duration|body)$/.test(part.source)
  if (opposite && hasOpposite) return { part, test: [opposite, ...test.slice(1)], isExact: true }
  return { part, test, isExact: true, modifier: modifier ? undefined : "not" }
}

/** A script sees the last value of a repeated header, where a plain check takes any. */
export const headerPart = (name: ScriptValue | undefined): ResponsePart =>
  isToken(asStringConstant(name)) ? { ...rootPart(`header ${asStringConstant(name)}`), view: "last" } : untranslatable()

export const exists = (part: ResponsePart): TranslatedCheck =>
  exactCheck(part.view === "last" ? { ...part, view: undefined } : part, "exists")

export const hasProperty = (owner: ScriptValue, name: ScriptValue | undefined): TranslatedCheck =>
  asStringConstant(name) === "length" ? untranslatable() : exists(childPart(owner, asStringConstant(name)))

const stringOperand = (value: ScriptValue): Text =>
  asJsonString((isStringValue(value) || value.kind === "variable" ? textOfValue(value) : undefined) ?? untranslatable())

/** ain reads a header or a body as the JSON that it spells, so the constant must have the part's own type. */
const constantOperand = (part: ResponsePart, value: unknown, isDeep: boolean): string => {
  if (isNumeric(part) ? typeof value !== "number" : isTextual(part) && typeof value !== "string") untranslatable()
  if (value === undefined || (typeof value === "object" && value !== null && !isDeep)) untranslatable()
  return JSON.stringify(value)
}

export const typeCheck = (part: ResponsePart, type: string): TranslatedCheck => {
  const types = isTextual(part) ? /^string$/ : /^(string|number|boolean|null|array|object)$/
  return types.test(type) && !isNumeric(part) ? exactCheck(part, "is", ` ${type}`) : untranslatable()
}

const partEquals = (part: ResponsePart, expected: ScriptValue, isDeep: boolean): TranslatedCheck => {
  if (expected.kind === "constant") {
    if (expected.value === undefined) return negateCheck([exists(part)])
    const check = exactCheck(part, "==", ` ${constantOperand(part, expected.value, isDeep)}`)
    return { ...check, choices: [expected.value] }
  }
  if (isNumeric(part)) untranslatable()
  if (expected.kind !== "variable" || isTextual(part)) return exactCheck(part, "==", " ", ...stringOperand(expected))
  // Two objects are never strictly equal in JavaScript, so only a deep comparison may meet one.
  const { name, scope } = expected
  const read: VariableRead = { variable: name, filter: "as-json", scope, needs: isDeep ? "json" : "string" }
  return exactCheck(part, "==", " ", read)
}

export const equals = (left: ScriptValue, right: ScriptValue, isDeep = false): ReadonlyArray<TranslatedCheck> => {
  if (left.kind === "checks" && right.kind === "constant" && typeof right.value === "boolean")
    return right.value ? left.checks : [negateCheck(left.checks)]
  if (left.kind === "typeof") {
    const type = asStringConstant(right)
    if (type === "undefined") return [negateCheck([exists(left.part)])]
    return /^(string|number|boolean)$/.test(type) ? [typeCheck(left.part, type)] : untranslatable()
  }
  return [left.kind === "part" ? partEquals(left, right, isDeep) : partEquals(asPart(right), left, isDeep)]
}

export const isOneOf = (part: ResponsePart, choices: unknown): TranslatedCheck => {
  if (!Array.isArray(choices) || choices.length === 0) untranslatable()
  const list = choices.map((choice) => constantOperand(part, choice, false)).join(", ")
  return { ...exactCheck(part, "in", ` [${list}]`), choices }
}

/** JavaScript's own `<` converts a string or a boolean, so the check is exact only for a part that is a number. */
export const orderCheck = (part: ResponsePart, operator: string, bound: ScriptValue | undefined): TranslatedCheck => {
  if (isTextual(part)) untranslatable()
  return { part, test: [operator, ` ${asNumberConstant(bound)}`], isExact: isNumeric(part) && hasExactPath(part) }
}

export const NOT_AN_OBJECT = "is not object"

/** `contains` also finds a key of an object, where JavaScript throws. */
export const includes = (part: ResponsePart, item: ScriptValue, isNegated = false): Array<TranslatedCheck> => {
  if (isNumeric(part)) untranslatable()
  const test = [isNegated ? "not contains" : "contains", " ", ...stringOperand(item)]
  const check = { part, test, isExact: part.source === "body" && !isNegated }
  return isTextual(part) ? [check] : [{ part, test: [NOT_AN_OBJECT] }, check]
}

export const patternCheck = (part: ResponsePart, pattern: ScriptValue | undefined): TranslatedCheck => {
  if (pattern?.kind !== "pattern") untranslatable()
  const operand = /^[^\s"]*[^\s"\\]$/.test(pattern.source) ? pattern.source : JSON.stringify(pattern.source)
  // Without `text`, ain would match a list or an object as JSON.
  return { part: isTextual(part) ? part : { ...asJsonPart(part), view: "text" }, test: ["matches", ` ${operand}`] }
}

export const IS_JSON: TranslatedCheck = { part: rootPart("body"), test: ["is", " json"] }
