/** Walks a script's statements, and lists what they check, set and rely on. */

import type { AssignmentExpression, CallExpression, IfStatement, Program } from "acorn"
import { dottedName, isFunction, lineOf, nodesIn } from "../../core/scripts/tree.js"
import { isHostGlobal, scopeOfFunction } from "./builtins.js"
import { type ChainLink, chainChecks } from "./chai.js"
import { negateCheck, typeCheck } from "./checks.js"
import { asChecks, type ExpressionContext, evaluateExpression, keyOf, memberOf } from "./expressions.js"
import type { ScriptSource } from "./syntax.js"
import { declaredNames, type Node, UntranslatableError, untranslatable } from "./syntax.js"
import {
  asJsonPart,
  asStringConstant,
  childPart,
  EACH_ITEM,
  labelOf,
  type ResponsePart,
  type ScriptValue,
  type TranslatedCheck,
  type VariableScope,
} from "./values.js"

/** The one condition or loop that a statement may stand in. */
export type Branch = { readonly condition: TranslatedCheck } | { readonly list: ResponsePart }

/** A `pm.test`, or an entry of `tests`. */
export interface ScriptTest {
  readonly name: string
}

type Action =
  | { readonly kind: "check"; readonly check: TranslatedCheck }
  | { readonly kind: "parse" }
  | { readonly kind: "read"; readonly owner: ResponsePart }
  | { readonly kind: "global"; readonly name: string }
  | {
      readonly kind: "set"
      readonly name: string
      readonly scope: VariableScope
      readonly value: ScriptValue
      /** The functions of `postman` store every value as a string. */
      readonly isStringified: boolean
    }

interface Position {
  readonly line: number
  readonly branch?: Branch | undefined
  readonly test?: ScriptTest | undefined
}

export type ScriptAction = Action & Position

interface StatementContext extends Position, Pick<ExpressionContext, "code" | "dialect" | "locals"> {
  readonly actions: Array<ScriptAction>
  /** The names that the script declares anywhere. */
  readonly declared: ReadonlySet<string>
}

const record = ({ actions, line, branch, test }: StatementContext, action: Action): void =>
  void actions.push({ ...action, line, branch, test })

const recordChecks = (context: StatementContext, checks: ReadonlyArray<TranslatedCheck>): void => {
  for (const check of checks) record(context, { kind: "check", check })
}

const forExpressions = (context: StatementContext): ExpressionContext => ({
  ...context,
  onParse: () => record(context, { kind: "parse" }),
  onPropertyRead: (owner) => record(context, { kind: "read", owner }),
})

const valueOfNode = (node: Node | null | undefined, context: StatementContext): ScriptValue =>
  evaluateExpression(node ?? untranslatable(), forExpressions(context))

/** Declarations are hoisted, so each one hides an outer name from the start of its block. */
const withOwnLocals = (body: Node, context: StatementContext): StatementContext => {
  const hidden = declaredNames(nodesIn(body, isFunction)).map((name) => [name, undefined] as const)
  return { ...context, locals: new Map([...context.locals, ...hidden]) }
}

const runBody = (body: Node, context: StatementContext): void => {
  const statements = body.type === "BlockStatement" || body.type === "Program" ? body.body : [body]
  for (const statement of statements) runStatement(statement, context)
}

const runCallback = (callback: Node | undefined, context: StatementContext, item?: ScriptValue): void => {
  if (callback?.type !== "FunctionExpression" && callback?.type !== "ArrowFunctionExpression") untranslatable()
  const [parameter, more] = callback.params
  if (callback.async || callback.generator || callback.id || more) untranslatable()
  const inner = withOwnLocals(callback.body, context)
  // The parameter of a test would be `done`.
  if (parameter) bind(parameter, item ?? untranslatable(), inner)
  runBody(callback.body, inner)
}

const bind = (target: Node, value: ScriptValue, context: StatementContext): void => {
  if (target.type === "Identifier") {
    if (isHostGlobal(target.name, context.dialect) || target.name === "require") untranslatable()
    context.locals.set(target.name, value)
    return
  }
  if (target.type !== "ObjectPattern" || target.properties.length === 0) untranslatable()
  const expressions = forExpressions(context)
  for (const property of target.properties) {
    if (property.type !== "Property") untranslatable()
    bind(property.value, memberOf(value, keyOf(property.key, property.computed, expressions), expressions), context)
  }
}

const runIf = ({ test, consequent, alternate }: IfStatement, context: StatementContext): void => {
  const [condition, more] = asChecks(valueOfNode(test, context))
  if (context.branch || !condition?.isExact || more) untranslatable()
  const runBranch = (body: Node, check: TranslatedCheck): void => {
    const inner = { ...withOwnLocals(body, context), branch: { condition: check } }
    runBody(body, inner)
    // A `var` outlives its block, with a value that depends on the condition.
    for (const name of declaredNames(nodesIn(body, isFunction))) context.locals.set(name, undefined)
  }
  runBranch(consequent, condition)
  if (alternate) runBranch(alternate, negateCheck([condition]))
}

const runAssignment = ({ left, operator, right }: AssignmentExpression, context: StatementContext): void => {
  const { actions, branch, declared, locals } = context
  if (operator !== "=") untranslatable()
  if (left.type === "Identifier") {
    const isDefined = actions.some((action) => action.kind === "global" && action.name === left.name)
    if (declared.has(left.name) || locals.has(left.name) || isDefined) untranslatable()
    bind(left, valueOfNode(right, context), context)
    record(context, { kind: "global", name: left.name })
    return
  }
  if (left.type !== "MemberExpression" || builtinName(left.object, context) !== "tests") untranslatable()
  const name = left.computed ? labelOf(valueOfNode(left.property, context)) : dottedName(left.property)
  // A later entry of `tests` replaces an earlier one of the same name.
  if (actions.some(({ test }) => test?.name === name) || (branch && "list" in branch)) untranslatable()
  recordChecks({ ...context, test: { name } }, asChecks(valueOfNode(right, context)))
}

/** Returns the name of the host's object that a chain of members stands for, such as `pm.test`. */
const builtinName = (node: Node, context: StatementContext): string | undefined => {
  const [root = "", ...members] = dottedName(node).split(".")
  if (!context.locals.has(root) && !isHostGlobal(root, context.dialect)) return undefined
  const value = valueOfNode({ type: "Identifier", name: root, start: 0, end: 0 }, context)
  return value.kind === "builtin" ? [value.name, ...members].join(".") : undefined
}

/** Splits `pm.expect(x).to.be.true` into its target and its words. */
const runChain = (node: Node, context: StatementContext, links: ReadonlyArray<ChainLink> = []): void => {
  const isCall = node.type === "CallExpression"
  const head = isCall ? node.callee : node
  const args = isCall ? node.arguments.map((argument) => valueOfNode(argument, context)) : undefined
  const name = builtinName(head, context)
  if (name === (isCall ? "pm.expect" : "pm.response.to")) {
    const target = args ? (args[0] ?? untranslatable()) : ({ kind: "builtin", name: "pm.response" } as const)
    const checks = chainChecks(target, links, forExpressions(context).onPropertyRead)
    recordChecks(context, checks.length > 0 ? checks : untranslatable())
    return
  }
  if (head.type !== "MemberExpression" || head.computed) untranslatable()
  runChain(head.object, context, [{ word: dottedName(head.property), args }, ...links])
}

const runForEach = (list: ResponsePart, callback: Node | undefined, context: StatementContext): void => {
  if (context.branch) untranslatable()
  recordChecks(context, [typeCheck(list, "array")])
  runCallback(callback, { ...context, branch: { list } }, childPart(list, EACH_ITEM))
}

const runCall = (node: CallExpression, context: StatementContext): void => {
  const { callee } = node
  const [first, second] = node.arguments
  const name = builtinName(callee, context) ?? ""
  const scope = scopeOfFunction(name, "set")
  if (scope) {
    const [key, value = untranslatable(), more] = node.arguments.map((argument) => valueOfNode(argument, context))
    if (more) untranslatable()
    record(context, { kind: "set", name: asStringConstant(key), scope, value, isStringified: /^postman/.test(name) })
  } else if (name === "pm.test" || name === "client.test") {
    runCallback(second, { ...context, test: { name: labelOf(valueOfNode(first, context)) } })
  } else if (/^(console\.(log|info|warn|error|debug)|client\.(log|assert))$/.test(name)) {
    // A log writes no line, but its arguments can still throw.
    const [condition] = node.arguments.map((argument) => valueOfNode(argument, context))
    if (name === "client.assert") recordChecks(context, asChecks(condition ?? untranslatable()))
  } else if (callee.type === "MemberExpression" && dottedName(callee).endsWith(".forEach") && !second) {
    runForEach(asJsonPart(valueOfNode(callee.object, context)), first, context)
  } else runChain(node, context)
}

const runStatement = (node: Node, outer: StatementContext): void => {
  const context = { ...outer, line: lineOf(node) }
  const statement = node.type === "ExpressionStatement" ? node.expression : node
  try {
    if (statement.type === "VariableDeclaration")
      for (const { id, init } of statement.declarations) bind(id, valueOfNode(init, context), context)
    else if (statement.type === "IfStatement") runIf(statement, context)
    else if (statement.type === "AssignmentExpression") runAssignment(statement, context)
    else if (statement.type === "CallExpression") runCall(statement, context)
    else if (statement.type !== "EmptyStatement") runChain(statement, context)
  } catch (cause) {
    if (cause instanceof UntranslatableError) cause.line ??= context.line
    throw cause
  }
}

/** Throws an `UntranslatableError` at the first statement that no line can express. */
export const actionsOf = (program: Program, { code, dialect }: ScriptSource): Array<ScriptAction> => {
  const declared = new Set(declaredNames(nodesIn(program)))
  const context: StatementContext = { code, dialect, declared, line: 1, locals: new Map(), actions: [] }
  runBody(program, withOwnLocals(program, context))
  return context.actions
}
