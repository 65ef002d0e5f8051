/** Parses a `.flow` file into its actions, in order, and the settings of the whole flow. */

import * as Either from "effect/Either"
import { type ParsedTemplate, templateOf } from "../call/template.js"
import type { Checked } from "../diagnostics/checked.js"
import { type Finding, fatalAt, warningAt } from "../diagnostics/finding.js"
import type { Problem } from "../diagnostics/problem.js"
import type { Source } from "../diagnostics/source.js"
import { parseLine, type WrittenLine } from "../syntax/written.js"
import { flatMap } from "../text/lists.js"
import { nameIn } from "./arguments.js"
import type { Controls, ParsedBlock } from "./controls.js"
import {
  FOR_SYNTAX,
  IF_SYNTAX,
  parseFor,
  parseIf,
  parseRepeat,
  parseRetry,
  REPEAT_SYNTAX,
  RETRY_SYNTAX,
} from "./controls.js"
import { type Keyword, nearestKeyword, type Statement, statementOf, swallowsNext, writtenText } from "./statements.js"

export interface Action {
  readonly kind: "step" | "set" | "use"
  readonly line: WrittenLine
  readonly text: string
  /** The action is a `finally` action: it runs last, even after a failure. */
  readonly isFinal: boolean
  /** If this action fails, the next action still runs. */
  readonly keepsGoing: boolean
  readonly name?: WrittenLine | undefined
  /** For a `finally` step that occurs more than once: the range of ordinary actions that it cleans up after. */
  readonly undoes?: { readonly from: number; readonly to: number }
  /** The step's own `assert` and `capture` lines, as one more template. */
  readonly checks: ReadonlyArray<ParsedTemplate>
  /** Absent for an action that runs exactly once. */
  readonly controls?: Controls | undefined
}

export interface ParsedFlow {
  readonly source: Source
  readonly name?: WrittenLine | undefined
  readonly tags: ReadonlyArray<string>
  readonly rows?: WrittenLine | undefined
  readonly isHelper: boolean
  readonly actions: ReadonlyArray<Action>
}

interface ActionBuilder extends Pick<Action, "kind" | "line" | "text" | "isFinal"> {
  name?: WrittenLine
  controls?: Controls
  Assert?: ReadonlyArray<WrittenLine>
  Capture?: ReadonlyArray<WrittenLine>
}

interface FlowBuilder {
  name?: WrittenLine
  rows?: WrittenLine
  isHelper: boolean
  keepsGoing: boolean
  readonly tags: Array<string>
  readonly warnings: Array<Finding>
  readonly actions: Array<ActionBuilder>
  readonly fileNames: ReadonlySet<string>
}

/** A reader adds a statement to the flow, or returns the problem with the statement. */
type StatementReader = (statement: Statement, flow: FlowBuilder) => Problem | undefined

const actionReader =
  (kind: "set" | "use"): StatementReader =>
  ({ line, text }, { actions }) =>
    void actions.push({ kind, line, text, isFinal: false })

/** Reads the action that follows `finally`, `do` or `then`, and then amends it. */
const readInner = (
  { keyword, line, text }: Statement,
  flow: FlowBuilder,
  allowed: ReadonlyArray<Keyword>,
  amend: (action: ActionBuilder) => Partial<ActionBuilder>,
): Problem | undefined => {
  const inner = statementOf(line, flow.fileNames)
  if (inner.keyword !== undefined && !allowed.includes(inner.keyword))
    return `${keyword} takes a step or one of ${allowed.join(", ")}, but not ${inner.keyword}`
  const problem = readStatement({ ...inner, text }, flow)
  const action = flow.actions.at(-1)
  if (problem === undefined && action) Object.assign(action, amend(action))
  return problem
}

export const AFTER_FINALLY: ReadonlyArray<Keyword> = ["use", "for", "if"]
export const IN_BLOCK: ReadonlyArray<Keyword> = ["use", "set", "for", "if"]

const MAX_BLOCKS = 32

const blockReader =
  (parse: (line: WrittenLine) => ParsedBlock): StatementReader =>
  (statement, flow) => {
    if (statement.text.split(/\s(?:do|then)\s+(?:for|if)\s/).length > MAX_BLOCKS)
      return `A line takes for and if at most ${MAX_BLOCKS} times`
    const parsed = parse(statement.line)
    if (Either.isLeft(parsed)) return parsed.left
    const [block, line] = parsed.right
    return readInner({ ...statement, line }, flow, IN_BLOCK, ({ controls }) => ({
      controls: { blocks: [block, ...(controls?.blocks ?? [])] },
    }))
  }

const stepAbove = ({ actions }: FlowBuilder): ActionBuilder | undefined => {
  const last = actions.at(-1)
  return last?.kind === "step" ? last : undefined
}

const belowNoStep = (keyword: Keyword | undefined): string =>
  `${keyword} must stand below the step that it belongs to, with no set or use between`

const loopReader =
  <Key extends "retry" | "repeat">(
    key: Key,
    parse: (line: WrittenLine) => Either.Either<Controls[Key], Problem>,
  ): StatementReader =>
  ({ line }, flow) => {
    const step = stepAbove(flow)
    if (step === undefined) return belowNoStep(key)
    if (step.controls?.[key]) return `The step has a second ${key} line`
    const parsed = parse(line)
    if (Either.isLeft(parsed)) return parsed.left
    step.controls = { blocks: [], ...step.controls, [key]: parsed.right }
    return undefined
  }

const checkReader =
  (section: "Assert" | "Capture"): StatementReader =>
  ({ keyword, line }, flow) => {
    const step = stepAbove(flow)
    if (step === undefined) return belowNoStep(keyword)
    step[section] = [...(step[section] ?? []), line]
    return undefined
  }

const readName: StatementReader = ({ line }, flow) => {
  const isOfFlow = flow.actions.every(({ kind }) => kind === "set")
  const target = isOfFlow ? flow : stepAbove(flow)
  if (target === undefined) return "name must stand above all steps, or just below the step that it names"
  if (target.name) return `The ${isOfFlow ? "flow" : "step"} has a second name`
  target.name = line
  return undefined
}

export const splitTags = (text: string): Array<string> => text.split(/[\s,]+/).filter((tag) => tag !== "")

interface KeywordRule {
  /** A description of the keyword's required argument. If it is absent, the keyword takes no argument. */
  readonly needs?: string
  readonly read: StatementReader
}

const RULES: Readonly<Record<Keyword, KeywordRule>> = {
  name: { needs: "a name", read: readName },
  tags: {
    needs: "at least one tag",
    read: ({ line }, { tags }) =>
      line.symbols?.tokens.some((token) => token.kind === "reference" || token.opens)
        ? "A tag cannot hold a variable or an executable"
        : void tags.push(...splitTags(writtenText(line))),
  },
  rows: {
    needs: "a CSV or JSON file",
    read: ({ line }, flow) => {
      if (flow.rows) return "The flow has a second rows line"
      flow.rows = line
      return undefined
    },
  },
  helper: { read: (_, flow) => void Object.assign(flow, { isHelper: true }) },
  "keep-going": { read: (_, flow) => void Object.assign(flow, { keepsGoing: true }) },
  set: { needs: "NAME=VALUE", read: actionReader("set") },
  use: { needs: "a flow", read: actionReader("use") },
  finally: {
    needs: "a step",
    read: (statement, flow) => readInner(statement, flow, AFTER_FINALLY, () => ({ isFinal: true })),
  },
  for: { needs: FOR_SYNTAX, read: blockReader(parseFor) },
  if: { needs: IF_SYNTAX, read: blockReader(parseIf) },
  retry: { needs: RETRY_SYNTAX, read: loopReader("retry", parseRetry) },
  repeat: { needs: REPEAT_SYNTAX, read: loopReader("repeat", parseRepeat) },
  assert: { needs: "a check, such as status == 200", read: checkReader("Assert") },
  capture: { needs: "a line such as ID = json $.id", read: checkReader("Capture") },
  warn: {
    needs: "the text of a warning",
    read: ({ line }, { warnings }) =>
      void warnings.push({ ...warningAt(line, nameIn(line, new Map())), isQuoted: true }),
  },
}

const readStep: StatementReader = ({ firstWord: word, line, text }, { actions, fileNames }) => {
  const meant = fileNames.has(word) ? undefined : nearestKeyword(word)
  if (meant) return { message: `${word} is no file and no keyword. Did you mean ${meant}`, word, meant }
  return void actions.push({ kind: "step", line, text, isFinal: false })
}

const readStatement: StatementReader = (statement, flow) => {
  const { keyword, line } = statement
  if (keyword === undefined) return readStep(statement, flow)
  const rule = RULES[keyword]
  const isBare = writtenText(line) === ""
  if (isBare && rule.needs) return `${keyword} needs ${rule.needs}`
  return isBare || rule.needs ? rule.read(statement, flow) : `${keyword} must stand alone on its line`
}

const ACCIDENTAL_CONTINUATION = "The final \\ joins the next line to this one, but that looks like a line of its own"

/** Steps without checks share this array, since a flow can have very many steps. */
const NO_CHECKS: ReadonlyArray<ParsedTemplate> = []

const checksOf = ({ line: { source, number }, Assert, Capture }: ActionBuilder): ReadonlyArray<ParsedTemplate> => {
  if (!(Assert || Capture)) return NO_CHECKS
  const under = (heading: string, lines: ReadonlyArray<WrittenLine> | undefined): Array<WrittenLine> =>
    lines ? [parseLine(source, number, heading), ...lines] : []
  return [templateOf(source, [...under("[Assert]", Assert), ...under("[Capture]", Capture)])]
}

export const parseFlow = (
  source: Source,
  lines: ReadonlyArray<WrittenLine>,
  fileNames: ReadonlySet<string>,
): Checked<ParsedFlow> => {
  const flow: FlowBuilder = { isHelper: false, keepsGoing: false, tags: [], warnings: [], actions: [], fileNames }
  const findings = lines.flatMap((line) => {
    const statement = statementOf(line, fileNames)
    const problem = swallowsNext(statement, source) ? ACCIDENTAL_CONTINUATION : readStatement(statement, flow)
    return problem === undefined ? [] : [fatalAt(line, problem)]
  })
  const { name, tags, rows, isHelper, keepsGoing } = flow
  const actions = flow.actions.map((action): Action => {
    const { kind, line, text, isFinal, controls } = action
    return { kind, line, text, isFinal, keepsGoing, name: action.name, checks: checksOf(action), controls }
  })
  return { value: { source, name, tags, rows, isHelper, actions }, findings: findings.concat(flow.warnings) }
}

/** The action's file and text, with its checks but without line numbers. */
export const actionKey = ({ line, checks }: Action): string => {
  const { name, lines } = line.source
  const numbers = [line, ...flatMap(checks, (check) => check.lines)].map(({ number }) => number)
  return [name, ...numbers.map((number) => lines[number - 1])].join("\n")
}
