/** Evaluates an expression to a value that a line can express. */

import type {
  BinaryExpression,
  CallExpression,
  Literal,
  LogicalExpression,
  ObjectExpression,
  UnaryExpression,
} from "acorn"
import { builtinNamed, callBuiltin, checksValue, generatedValue, isHostGlobal } from "./builtins.js"
import { equals, hasProperty, includes, isOneOf, negateCheck, orderCheck, patternCheck } from "./checks.js"
import type { ScriptSource } from "./syntax.js"
import { type Node, untranslatable } from "./syntax.js"
import {
  asConstant,
  asJsonPart,
  asNumberConstant,
  asPart,
  childPart,
  constant,
  isNumeric,
  isStringValue,
  isTextual,
  labelOf,
  type ResponsePart,
  rootPart,
  type ScriptValue,
  subjectText,
  type TranslatedCheck,
  textOfValue,
} from "./values.js"

export interface ExpressionContext extends Pick<ScriptSource, "code" | "dialect"> {
  /** A name that is declared but has no known value here maps to undefined. */
  readonly locals: Map<string, ScriptValue | undefined>
  /** Records that the script throws unless the body is JSON. */
  readonly onParse: () => void
  /** Records that the script throws if this part is missing or null. */
  readonly onPropertyRead: (owner: ResponsePart) => void
}

export const asChecks = (value: ScriptValue): ReadonlyArray<TranslatedCheck> =>
  value.kind === "checks" ? value.checks : untranslatable()

const literalValue = ({ value, regex, bigint }: Literal): ScriptValue => {
  // ain tries a pattern in Unicode mode, where these escapes mean something else.
  if (regex && (regex.flags || /\\([pP]|u\{)/.test(regex.pattern))) untranslatable()
  if (regex) return { kind: "pattern", source: regex.pattern }
  const isRounded = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER
  return bigint || isRounded ? untranslatable() : constant(value)
}

const identifierValue = (name: string, { locals, dialect }: ExpressionContext): ScriptValue => {
  if (locals.has(name)) return locals.get(name) ?? untranslatable()
  if (name === "undefined") return constant(undefined)
  return isHostGlobal(name, dialect) ? builtinNamed(name) : untranslatable()
}

const jsonConstant = (node: Node | null, context: ExpressionContext): unknown => {
  const value = asConstant(evaluateExpression(node ?? untranslatable(), context))
  return value === undefined ? untranslatable() : value
}

const objectValue = ({ properties }: ObjectExpression, context: ExpressionContext): ScriptValue => {
  const entries = properties.map((property) => {
    if (property.type !== "Property") untranslatable()
    const key = keyOf(property.key, property.computed, context)
    return key === "__proto__" ? untranslatable() : [key, jsonConstant(property.value, context)]
  })
  return constant(Object.fromEntries(entries))
}

export const keyOf = (node: Node, isComputed: boolean, context: ExpressionContext): string | number => {
  const key = node.type === "Identifier" && !isComputed ? node.name : asConstant(evaluateExpression(node, context))
  if (typeof key === "string") return key
  return typeof key === "number" && Number.isInteger(key) && key >= 0 ? key : untranslatable()
}

export const memberOf = (
  owner: ScriptValue,
  key: string | number,
  context: ExpressionContext,
  isOptional = false,
): ScriptValue => {
  if (owner.kind === "builtin") {
    if (`${owner.name}.${key}` !== "response.body") return builtinNamed(`${owner.name}.${key}`)
    context.onParse()
    return rootPart("json")
  }
  if (owner.kind === "keys" && key === "length") return { ...owner.part, view: "count" }
  if (owner.kind === "part" && owner.source === "body" && !owner.view && key === "length")
    return { ...owner, view: "length" }
  const part = asJsonPart(owner)
  if (!isOptional) context.onPropertyRead(part)
  return key === "length" ? { ...part, view: "length" } : childPart(part, key)
}

const callMethod = (owner: ScriptValue, method: unknown, [argument, more]: ReadonlyArray<ScriptValue>): ScriptValue => {
  if (argument === undefined || more) untranslatable()
  if (owner.kind === "pattern" && method === "test") return checksValue(patternCheck(asPart(argument), owner))
  if (owner.kind === "constant" && method === "includes") return checksValue(isOneOf(asPart(argument), owner.value))
  if (method === "hasOwnProperty") return checksValue(hasProperty(owner, argument))
  // Postman adds `has` to strings. A part of the JSON may be of a type that has neither method.
  const isSearch = (method === "includes" || method === "has") && isTextual(asPart(owner))
  return isSearch ? checksValue(...includes(asPart(owner), argument)) : untranslatable()
}

const parsesBody = (name: string, [first, more]: ReadonlyArray<ScriptValue>): boolean =>
  name === "pm.response.json"
    ? first === undefined
    : name === "JSON.parse" && first?.kind === "part" && subjectText(first) === "body" && !more

const callValue = (node: CallExpression, context: ExpressionContext): ScriptValue => {
  const generated = generatedValue(context.code.slice(node.start, node.end))
  if (generated) return generated
  const { callee } = node
  if (callee.type !== "MemberExpression" || callee.optional) untranslatable()
  const [owner, method] = [evaluateExpression(callee.object, context), keyOf(callee.property, callee.computed, context)]
  const args = node.arguments.map((argument) => evaluateExpression(argument, context))
  if (owner.kind !== "builtin") {
    if (owner.kind === "part" && owner.source !== "body") context.onPropertyRead(owner)
    return callMethod(owner, method, args)
  }
  const name = `${owner.name}.${method}`
  if (name === "Object.keys") context.onPropertyRead(asJsonPart(args[0]))
  if (!parsesBody(name, args)) return callBuiltin(name, args)
  context.onParse()
  return rootPart("json")
}

const concatenate = (values: ReadonlyArray<ScriptValue>): ScriptValue => {
  if (values.some(({ kind }) => kind === "builtin")) untranslatable()
  const texts = values.map(textOfValue)
  if (texts.includes(undefined)) return { kind: "label", label: values.map(labelOf).join("") }
  const text = texts.flatMap((parts) => parts ?? [])
  return text.every((part) => typeof part === "string")
    ? constant(text.join(""))
    : { kind: "text", text, isString: true }
}

/** `==` converts between types, so it is translated only where both sides are sure to have the same one. */
const looseEquals = (left: ScriptValue, right: ScriptValue): ReadonlyArray<TranslatedCheck> => {
  if (left.kind !== "part") return left.kind === "typeof" ? equals(left, right) : untranslatable()
  if (left.source === "status" && /^\d{3}$/.test(String(asConstant(right))))
    return equals(left, constant(Number(asConstant(right))))
  const expected = asConstant(right)
  if (expected === undefined) untranslatable()
  if (left.source !== "json") return equals(left, right)
  const isSafe = isNumeric(left) || (typeof expected === "string" && Number.isNaN(Number(expected)))
  // A list of one string equals that string.
  return isSafe ? equals(left, right).map((check) => ({ ...check, isExact: false })) : untranslatable()
}

const binaryValue = (node: BinaryExpression, context: ExpressionContext): ScriptValue => {
  const { operator } = node
  const [left, right] = [evaluateExpression(node.left, context), evaluateExpression(node.right, context)]
  if (operator === "+") {
    const isConcatenation = [left, right].some((side) => isStringValue(side) || side.kind === "label")
    return isConcatenation ? concatenate([left, right]) : untranslatable()
  }
  if (/^[<>]=?$/.test(operator))
    return isNumeric(asPart(left)) ? checksValue(orderCheck(asPart(left), operator, right)) : untranslatable()
  if (!/^[!=]==?$/.test(operator)) untranslatable()
  const checks = operator.length === 3 ? equals(left, right) : looseEquals(left, right)
  return operator.startsWith("!") ? checksValue(negateCheck(checks)) : checksValue(...checks)
}

/** `||` is translated only as a choice of values for one part. */
const logicalValue = (node: LogicalExpression, context: ExpressionContext): ScriptValue => {
  const checks = [node.left, node.right].flatMap((side) => asChecks(evaluateExpression(side, context)))
  if (node.operator === "&&") return checksValue(...checks)
  const [first, second, more] = checks
  if (node.operator !== "||" || !first?.choices || !second?.choices || more) untranslatable()
  if (subjectText(first.part) !== subjectText(second.part)) untranslatable()
  const check = isOneOf(first.part, [...first.choices, ...second.choices])
  return checksValue({ ...check, isExact: first.isExact === true && second.isExact === true })
}

const unaryValue = ({ operator, argument }: UnaryExpression, context: ExpressionContext): ScriptValue => {
  const value = evaluateExpression(argument, context)
  if (operator === "!") return checksValue(negateCheck(asChecks(value)))
  if (operator === "-") return constant(-(asNumberConstant(value) || untranslatable()))
  return operator === "typeof" ? { kind: "typeof", part: asPart(value) } : untranslatable()
}

export const evaluateExpression = (node: Node, context: ExpressionContext): ScriptValue => {
  switch (node.type) {
    case "Literal":
      return literalValue(node)
    case "Identifier":
      return identifierValue(node.name, context)
    case "TemplateLiteral":
      return concatenate(
        node.quasis.flatMap(({ value }, index) => [
          constant(value.cooked),
          ...node.expressions.slice(index, index + 1).map((expression) => evaluateExpression(expression, context)),
        ]),
      )
    case "ArrayExpression":
      return constant(node.elements.map((element) => jsonConstant(element, context)))
    case "ObjectExpression":
      return objectValue(node, context)
    case "ChainExpression":
      return evaluateExpression(node.expression, context)
    case "MemberExpression":
      return memberOf(
        evaluateExpression(node.object, context),
        keyOf(node.property, node.computed, context),
        context,
        node.optional,
      )
    case "CallExpression":
      return callValue(node, context)
    case "BinaryExpression":
      return binaryValue(node, context)
    case "LogicalExpression":
      return logicalValue(node, context)
    case "UnaryExpression":
      return unaryValue(node, context)
    default:
      return untranslatable()
  }
}
