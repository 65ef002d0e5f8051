/** Turns the actions of a script into lines, provided that the lines fail wherever the script would throw. */

import type { Rule, RuleText } from "../model.js"
import { textReferencesIn } from "../references.js"
import { searchableText, type Text } from "../text.js"
import { IS_JSON, NOT_AN_OBJECT } from "./checks.js"
import type { Branch, ScriptAction, ScriptTest } from "./statements.js"
import type { ScriptDialect, ScriptSource } from "./syntax.js"
import { UntranslatableError } from "./syntax.js"
import {
  EACH_ITEM,
  isStringValue,
  isVariableRead,
  type ResponsePart,
  rootPart,
  subjectText,
  type TranslatedCheck,
  textOfValue,
  type VariableRead,
  type VariableScope,
  type VariableType,
} from "./values.js"

/** A variable that a script sets, either to a text or to a part of the response. */
export interface VariableWrite {
  readonly name: string
  readonly scope: VariableScope
  readonly type: VariableType
  /** The `if … then ` that the capture starts with, if any. */
  readonly condition: RuleText
  readonly value: Text | { readonly subject: string; readonly isOptional: boolean }
}

/** A translated script. Its variables still have the script's own names. */
export interface Translation {
  readonly checks: ReadonlyArray<Rule>
  readonly writes: ReadonlyArray<VariableWrite>
  readonly reads: ReadonlyArray<VariableRead>
  /** The JavaScript globals that the script would leave for later scripts. */
  readonly globals: ReadonlyArray<string>
  /** Whatever the response, a line checks its status. */
  readonly checksStatus: boolean
}

type ActionOf<Kind> = Extract<ScriptAction, { kind: Kind }>

const ofKind = <Kind extends ScriptAction["kind"]>(
  actions: ReadonlyArray<ScriptAction>,
  kind: Kind,
): Array<ActionOf<Kind>> => actions.filter((action): action is ActionOf<Kind> => action.kind === kind)

const refuse = ({ line }: ScriptAction): never => {
  throw new UntranslatableError(line)
}

const testText = ({ test }: TranslatedCheck): string =>
  test.map((part) => (typeof part === "string" ? part : "\0")).join("")

const checkText = ({ part, test, modifier }: TranslatedCheck): RuleText => {
  const subject = subjectText(part)
  const start = { not: "not ", "if it exists": `if ${subject} exists then `, none: "" }[modifier ?? "none"]
  return [`${start}${subject} `, ...test]
}

/** `each` fails on an empty list, where a loop does nothing. */
const branchText = (branch: Branch | undefined): RuleText => {
  if (branch === undefined) return []
  return "list" in branch
    ? [`if ${subjectText(branch.list)} count > 0 then each `]
    : ["if ", ...checkText(branch.condition), " then "]
}

const appliesTo = (action: ScriptAction, other: ScriptAction): boolean =>
  !action.branch || action.branch === other.branch

const isInside = (inner: ResponsePart, outer: ResponsePart): boolean =>
  inner.source === outer.source && outer.path.every((step, index) => inner.path[index] === step)

const RULES_OUT_NULL = /^(is (?!null|not object)|[<>]|(not )?contains|== (?!null|\0))/

/** Tells whether `part` must be present, and with `notNull` also not null, for the check to hold. */
const proves = (check: TranslatedCheck, part: ResponsePart, notNull: boolean): boolean => {
  if (check.modifier || testText(check) === "missing" || !isInside(check.part, part)) return false
  const isDeeper = check.part.path.length > part.path.length || /^(length|count)$/.test(check.part.view ?? "")
  return !notNull || isDeeper || RULES_OUT_NULL.test(testText(check))
}

const isProven = (
  actions: ReadonlyArray<ScriptAction>,
  at: ScriptAction,
  part: ResponsePart,
  notNull: boolean,
): boolean => ofKind(actions, "check").some((action) => appliesTo(action, at) && proves(action.check, part, notNull))

/** A script throws if it reads a property of nothing, so some line must fail in that case too. */
const unprovenReads = (actions: ReadonlyArray<ScriptAction>): Array<ActionOf<"read">> =>
  ofKind(actions, "read").filter((read) => !isProven(actions, read, read.owner, true))

/** Such a capture is required, so that it fails where the script would throw. */
const coversRead = (set: ActionOf<"set">, read: ActionOf<"read">): boolean =>
  set.value.kind === "part" &&
  appliesTo(set, read) &&
  isInside(set.value, read.owner) &&
  (set.value.path.length > read.owner.path.length || set.value.view !== undefined)

const expectsError = ({ check }: ActionOf<"check">): boolean =>
  check.part.source === "status" && /^(==|in) .*\b[45](\d\d|xx)/.test(testText(check))

const writeOf = (
  set: ActionOf<"set">,
  actions: ReadonlyArray<ScriptAction>,
  unproven: ReadonlyArray<ActionOf<"read">>,
): VariableWrite => {
  const { name, scope, value, branch, test, isStringified } = set
  if (branch && "list" in branch) refuse(set)
  // ain captures even after a failed check, where the script would have left its test.
  const mayBeSkipped =
    branch || ofKind(actions.slice(0, actions.indexOf(set)), "check").some((action) => action.test === test)
  const write = { name, scope, condition: branchText(branch) }
  if (value.kind === "part") {
    const isRequired = isProven(actions, set, value, false) || unproven.some((read) => coversRead(set, read))
    const isTyped = isRequired && value.source === "json" && !isStringified && !mayBeSkipped
    return {
      ...write,
      type: isTyped ? "json" : "unknown",
      value: { subject: subjectText(value), isOptional: !isRequired },
    }
  }
  const text = textOfValue(value) ?? refuse(set)
  // Postman expands a `{{name}}` in a value at each use.
  if (searchableText(text) === "" || text.some((part) => typeof part === "string" && /\{\{|[\p{Cc}\p{Cs}]/u.test(part)))
    refuse(set)
  return { ...write, type: isStringValue(value) && !mayBeSkipped ? "string" : "unknown", value: text }
}

/** A generator gives a new value at each use, so it cannot stand for a value that the script uses twice. */
const refuseReusedGenerators = (actions: ReadonlyArray<ScriptAction>): void => {
  const seen = new Set<unknown>()
  for (const action of actions) {
    const generators = textReferencesIn(action).filter((reference) => !isVariableRead(reference))
    for (const generator of generators) {
      if (action.kind !== "set" || seen.has(generator)) refuse(action)
      seen.add(generator)
    }
  }
}

const partsReadBy = (action: ScriptAction): Array<ResponsePart> => [
  ...(action.kind === "check" ? [action.check.part] : []),
  ...(action.kind === "set" && action.value.kind === "part" ? [action.value] : []),
]

const JSON_CONTENT_TYPE: TranslatedCheck = { part: rootPart("header Content-Type"), test: ["contains", " json"] }

/** Any line about the JSON fails if the body is not JSON. JetBrains' client parses only a body that says it is JSON. */
const checksForParse = (
  parse: ScriptAction,
  actions: ReadonlyArray<ScriptAction>,
  dialect: ScriptDialect,
): Array<TranslatedCheck> => {
  const isRead = actions.some(
    (action) => appliesTo(action, parse) && partsReadBy(action).some(({ source }) => source === "json"),
  )
  if (dialect === "jetbrains") return isRead ? [JSON_CONTENT_TYPE] : refuse(parse)
  return isRead ? [] : [IS_JSON]
}

const isRedundant = (action: ActionOf<"check">, all: ReadonlyArray<ActionOf<"check">>): boolean =>
  testText(action.check) === NOT_AN_OBJECT &&
  all.some(
    (other) =>
      appliesTo(other, action) &&
      [" is string", " is array"].some(
        (test) => checkText(other.check).join("") === subjectText(action.check.part) + test,
      ),
  )

const rulesOf = (all: ReadonlyArray<ActionOf<"check">>): Array<Rule> => {
  const written = new Set<string>()
  let named: ScriptTest | undefined
  return all.flatMap((action) => {
    const { check, branch, test } = action
    const isLoop = branch !== undefined && "list" in branch
    if (isLoop !== check.part.path.includes(EACH_ITEM) || (isLoop && check.modifier)) refuse(action)
    if (branch && check.modifier === "if it exists") refuse(action)
    const text = [...branchText(branch), ...checkText(check)]
    if (written.has(JSON.stringify(text)) || isRedundant(action, all)) return []
    written.add(JSON.stringify(text))
    const note = test === named ? undefined : test?.name
    named = test
    return { text, note }
  })
}

/** Before the call there is no response, and a flow's `set` has no condition. */
const worksBeforeCall = (action: ScriptAction): boolean =>
  !action.branch && (action.kind === "global" || (action.kind === "set" && action.value.kind !== "part"))

/** Throws an `UntranslatableError` with the line of the first action that the lines cannot stand for. */
export const translationOf = (
  actions: ReadonlyArray<ScriptAction>,
  { dialect, phase, isShared }: ScriptSource,
): Translation => {
  for (const action of actions) if (phase === "before" && !worksBeforeCall(action)) refuse(action)
  refuseReusedGenerators(actions)
  const sets = ofKind(actions, "set")
  const unproven = unprovenReads(actions)
  // A required capture also fails where the script would only store `undefined`, as it may well do for an error.
  const mayLackValues = isShared || ofKind(actions, "check").some(expectsError)
  // With `?.` the script allows for a missing parent, so its capture cannot be required.
  const readsParent = ({ value }: ActionOf<"set">): boolean =>
    value.kind === "part" &&
    ofKind(actions, "read").some(({ owner }) => isInside(value, owner) && owner.path.length >= value.path.length - 1)
  for (const read of unproven)
    if ((mayLackValues && !read.branch) || !sets.some((set) => coversRead(set, read) && readsParent(set))) refuse(read)
  const checks = actions.flatMap((action): Array<ActionOf<"check">> => {
    if (action.kind !== "parse") return action.kind === "check" ? [action] : []
    return checksForParse(action, actions, dialect).map((check) => ({ ...action, kind: "check", check }))
  })
  const lines = { checks: rulesOf(checks), writes: sets.map((set) => writeOf(set, actions, unproven)) }
  return {
    ...lines,
    reads: textReferencesIn(lines).filter(isVariableRead),
    globals: ofKind(actions, "global").map(({ name }) => name),
    checksStatus: checks.some(({ check, branch }) => !branch && check.part.source === "status"),
  }
}
