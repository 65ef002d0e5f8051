/** The loop statements that go through one list from end to end. */

import type { ForOfStatement, ForStatement } from "acorn"
import { not } from "../../logic/formula.js"
import { isOfKinds } from "../../logic/kinds.js"
import { ANY_KIND, Kind, STRINGS } from "../../logic/spot.js"
import { giveUp } from "../../logic/untranslatable.js"
import { forAnyItem, forEachItem } from "../meaning/lists.js"
import { constant, numberIn, UNDEFINED, type Value } from "../meaning/value.js"
import { bind, evaluate, type Reading } from "./expressions.js"
import { Locals } from "./locals.js"
import { assignedIn, jumpsIn, type Node, namesBoundBy, nodesIn, returnsIn } from "./syntax.js"

type Turn = (body: Node, reading: Reading) => void

const isName = (node: Node | null | undefined, name: string): boolean =>
  node?.type === "Identifier" && node.name === name

const isNumberLiteral = (node: Node | null | undefined, value: number): boolean =>
  node?.type === "Literal" && node.value === value

/** The counter of `for (i = 0; i < limit; i++)`, and its limit. */
const counting = ({ init, test, update, body }: ForStatement): readonly [string, Node] => {
  const [only, more] = init?.type === "VariableDeclaration" ? init.declarations : []
  const [left, start] = init?.type === "AssignmentExpression" ? [init.left, init.right] : [only?.id, only?.init]
  const name = left?.type === "Identifier" && !more && isNumberLiteral(start, 0) ? left.name : giveUp()
  const addsOne =
    (update?.type === "UpdateExpression" && update.operator === "++" && isName(update.argument, name)) ||
    (update?.type === "AssignmentExpression" &&
      update.operator === "+=" &&
      isName(update.left, name) &&
      isNumberLiteral(update.right, 1))
  const isPlain = addsOne && !assignedIn(nodesIn(body)).includes(name)
  return isPlain && test?.type === "BinaryExpression" && test.operator === "<" && isName(test.left, name)
    ? [name, test.right]
    : giveUp()
}

const MAX_COUNT = 100

export const runLoop = (node: ForStatement | ForOfStatement, reading: Reading, turn: Turn): void => {
  const { machine } = reading
  if (jumpsIn(node.body, "BreakStatement") || returnsIn(node.body)) giveUp()
  const runTurn = (target: Node, value: Value): void => {
    const inner = { ...reading, scope: new Locals(machine, reading.scope) }
    inner.scope.spoilCarried(assignedIn(nodesIn(node.body)))
    bind(target, value, inner, (name, part) => inner.scope.declare(name, part))
    machine.inFrame("turn", () => turn(node.body, inner))
    for (const name of namesBoundBy(target)) if (!isDeclaredHere) reading.scope.spoil(name)
  }
  const head = node.type === "ForOfStatement" ? node.left : node.init
  const isDeclaredHere = head?.type === "VariableDeclaration" && head.kind !== "var"
  if (node.type === "ForOfStatement") {
    const target = node.left.type === "VariableDeclaration" ? (node.left.declarations[0]?.id ?? giveUp()) : node.left
    forEachItem(machine, evaluate(node.right, reading), (item) => runTurn(target, item))
    return
  }
  const [name, limit] = counting(node)
  const counter: Node = { type: "Identifier", name, start: node.start, end: node.start }
  machine.onEach(evaluate(limit, reading), (length) => {
    if (length.kind === "spot" && length.spot.view === "length") {
      const list = { ...length.spot, view: undefined, kinds: ANY_KIND }
      // What has no length gives no turn, and a string's letters cannot be told apart.
      machine.guard(not(isOfKinds(list, STRINGS)))
      machine.under(isOfKinds(list, Kind.list), () => forAnyItem(machine, list, (_, index) => runTurn(counter, index)))
    } else if (numberIn(length) > MAX_COUNT) giveUp()
    else for (let index = 0; index < numberIn(length); index++) runTurn(counter, constant(index))
    return UNDEFINED
  })
}
