/** Reads a flow, with the flows that it uses and its rows. */
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { after, type Checked, clean, orRefused } from "../../core/diagnostics/checked.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import { distinct, type Finding, type Findings, fatalAt, hasFatal, warningAt } from "../../core/diagnostics/finding.js"
import type { Source } from "../../core/diagnostics/source.js"
import { makeOrder, type Order } from "../../core/flow/order.js"
import { type Action, type Outline, outlineOf, pathIn } from "../../core/flow/outline.js"
import type { Table } from "../../core/flow/rows.js"
import { firstWord, joinedLines, keywordOf, misspeltKeyword } from "../../core/flow/statements.js"
import type { WrittenLine } from "../../core/syntax/written.js"
import { hasRawBytes } from "../../core/text/bytes.js"
import { decodeFile, TEXT_LIMIT } from "../../core/text/file.js"
import { Files } from "../../services/Files.js"
import { beside, within } from "../../services/paths.js"
import { absolute } from "../assemble/project.js"
import type { Setting } from "../assemble/setting.js"
import { fatalOnFile, orFindings, readSource } from "../assemble/sources.js"

const MAX_DEPTH = 32
const MAX_ACTIONS = 1_000_000

export interface FlowPlan extends Pick<Outline, "name" | "tags" | "rows"> {
  /** The flow, and then those that it uses. */
  readonly sources: ReadonlyArray<Source>
  /** With no `use` left, and the final ones last. */
  readonly actions: ReadonlyArray<Action>
  readonly table: Table | undefined
}

export const readOutline = (file: string, cwd: string | undefined): Effect.Effect<Checked<Outline>, Failure, Files> =>
  Effect.gen(function* () {
    const files = yield* Files
    const source = yield* readSource(file, cwd)
    const lines = joinedLines(source)
    const fileNames = new Set<string>()
    for (const word of new Set(lines.filter((line) => keywordOf(line) ?? misspeltKeyword(line)).map(firstWord))) {
      if ((yield* files.stat(within(cwd, beside(file, word))))?.kind === "file") fileNames.add(word)
    }
    return outlineOf(source, lines, fileNames)
  })

const fileNamedBy = (line: WrittenLine, setting: Setting): Checked<string | undefined> => {
  const { value, findings } = pathIn(line, setting)
  return { value: value === undefined ? undefined : beside(line.source.name, value), findings }
}

const readTable = (line: WrittenLine, setting: Setting): Effect.Effect<Checked<Table | undefined>, never, Files> =>
  Effect.gen(function* () {
    const { value: path, findings } = fileNamedBy(line, setting)
    if (path === undefined) return { value: undefined, findings }
    const reading = Effect.flatMap(Files, (files) => files.read(within(setting.cwd, path), TEXT_LIMIT))
    const bytes = yield* orFindings(reading, (message) => fatalOnFile(line, path, message))
    if (bytes.value === undefined) return { value: undefined, findings: bytes.findings }
    const { tableOf, fromWindows1252 } = yield* Effect.promise(() => import("../../core/flow/rows.js"))
    const { text, brokenLine } = decodeFile(bytes.value)
    const isLegacy = hasRawBytes(text)
    const table =
      brokenLine === undefined
        ? tableOf(path, isLegacy ? fromWindows1252(bytes.value) : text)
        : Either.left(`line ${brokenLine} is not valid UTF-16`)
    return after(
      isLegacy ? [warningAt(line, `${path} is not UTF-8, so it is read as Windows-1252`)] : [],
      orRefused(table, (problem) => fatalAt(line, `Cannot read the rows of ${path}: ${problem}`)),
    )
  })

interface Flattener {
  /** Puts the actions of each used flow in its place. `chain` is the flows that led here. */
  readonly flatten: (written: ReadonlyArray<Action>, chain: ReadonlyArray<string>) => Effect.Effect<void, never, Files>
  readonly order: Order
  readonly findings: Findings
  readonly outlines: ReadonlyMap<string, Outline | undefined>
}

const makeFlattener = (setting: Setting): Flattener => {
  const keyOf = (path: string): string => absolute(setting.cwd, path)
  const outlines = new Map<string, Outline | undefined>()
  const order = makeOrder()
  const findings: Array<Finding> = []

  const used = (line: WrittenLine, path: string): Effect.Effect<Outline | undefined, never, Files> =>
    Effect.gen(function* () {
      if (outlines.has(keyOf(path))) return outlines.get(keyOf(path))
      const read = yield* orFindings(readOutline(path, setting.cwd), (message) => fatalOnFile(line, path, message))
      findings.push(...read.findings, ...(read.value?.findings ?? []))
      const outline = read.value?.value
      if (outline?.rows) findings.push(fatalAt(line, `${path} has rows, so it cannot be used in another flow`))
      if (outline?.actions.length === 0) findings.push(fatalAt(line, `${path} has no steps`))
      outlines.set(keyOf(path), outline)
      return outline
    })
  const problemWith = (path: string, chain: ReadonlyArray<string>): string | undefined => {
    if (path.endsWith(".ain")) return `${path} is a template. use takes a flow`
    if (chain.map(keyOf).includes(keyOf(path))) return `These flows use each other: ${[...chain, path].join(" -> ")}`
    if (order.size() > MAX_ACTIONS) return `The flow has more than ${MAX_ACTIONS} steps`
    return chain.length > MAX_DEPTH ? `use is nested more than ${MAX_DEPTH} deep` : undefined
  }
  const follow = (use: Action, chain: ReadonlyArray<string>): Effect.Effect<void, never, Files> =>
    Effect.gen(function* () {
      const { value: path, findings: found } = fileNamedBy(use.line, setting)
      const problem = path === undefined ? undefined : problemWith(path, chain)
      findings.push(...found, ...(problem === undefined ? [] : [fatalAt(use.line, problem)]))
      if (path === undefined || problem !== undefined) return
      const inherited = ((yield* used(use.line, path))?.actions ?? []).map((action) => ({
        ...action,
        isFinal: action.isFinal || use.isFinal,
        keepsGoing: action.keepsGoing || use.keepsGoing,
      }))
      const endUse = order.startUse()
      yield* flatten(inherited, [...chain, path])
      if (!use.isFinal) endUse()
    })
  const flatten = (written: ReadonlyArray<Action>, chain: ReadonlyArray<string>): Effect.Effect<void, never, Files> =>
    Effect.gen(function* () {
      for (const action of written) {
        if (action.kind !== "use") order.add(action)
        else if (!hasFatal(findings)) yield* follow(action, chain)
      }
    })
  return { flatten, order, findings, outlines }
}

export const planFlow = (
  { value: outline, findings: own }: Checked<Outline>,
  setting: Setting,
): Effect.Effect<Checked<FlowPlan>, never, Files> =>
  Effect.gen(function* () {
    const { source, name, tags, rows } = outline
    const { flatten, order, findings, outlines } = makeFlattener(setting)
    yield* flatten(outline.actions, [source.name])
    const table = rows ? yield* readTable(rows, setting) : clean(undefined)
    const actions = order.actions()
    const usual = actions.filter(({ isFinal }) => !isFinal)
    // `ain check` cannot always know what `use` brings, and a helper may only set values or clean up.
    const mayLackSteps = setting.lenient && outline.actions.some(({ kind }) => kind === "use" || outline.isHelper)
    const hasSteps = mayLackSteps || usual.some(({ kind }) => kind === "step")
    const all = [...own, ...findings, ...table.findings]
    const lack = actions.some(({ kind }) => kind === "step") ? "has only finally steps" : "has no steps"
    return {
      value: {
        name,
        tags,
        rows,
        sources: [source, ...[...outlines.values()].flatMap((one) => one?.source ?? [])],
        actions,
        table: table.value,
      },
      findings:
        hasSteps || hasFatal(all) ? distinct(all) : [...all, fatalAt({ source, number: 1 }, `The flow ${lack}`)],
    }
  })

/** Rows that reach no template would all test the same thing. `named` are the variables that the steps name. */
export const columnWarnings = ({ rows, table }: FlowPlan, named: ReadonlySet<string>): Findings => {
  const columns = table?.columns.filter((name) => name !== "") ?? []
  const bare = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "")
  const slips = columns.flatMap((column) => {
    const meant = named.has(column)
      ? undefined
      : [...named].find((name) => bare(name) === bare(column) && !columns.includes(name))
    return meant === undefined ? [] : [`The column ${column} does not set \${${meant}}, since the names differ`]
  })
  const messages =
    slips.length > 0 || columns.some((column) => named.has(column)) ? slips : ["No step names any column of these rows"]
  return rows ? messages.map((message) => warningAt(rows, message)) : []
}
