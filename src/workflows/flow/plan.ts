/** The plan of one flow: its own actions, the actions of the flows that it uses, and its rows. */
import * as Effect from "effect/Effect"
import { type Checked, clean } from "../../core/diagnostics/checked.js"
import { distinct, fatalAt, hasFatal } from "../../core/diagnostics/finding.js"
import type { Table } from "../../core/flow/columns.js"
import type { ParsedFlow } from "../../core/flow/parse.js"
import type { Files } from "../../services/Files.js"
import type { CallContext } from "../assemble/context.js"
import { readTable } from "./read.js"
import { type FlatFlow, flattenUses } from "./uses.js"

export interface FlowPlan extends FlatFlow, Pick<ParsedFlow, "name" | "tags" | "rows"> {
  readonly table: Table | undefined
}

export const planFlow = (
  { value: parsed, findings: parseFindings }: Checked<ParsedFlow>,
  context: CallContext,
): Effect.Effect<Checked<FlowPlan>, never, Files> =>
  Effect.gen(function* () {
    const { source, name, tags, rows } = parsed
    const { value: flat, findings } = yield* flattenUses(parsed, context)
    const table = rows ? yield* readTable(rows, context) : clean(undefined)
    const steps = flat.actions.filter(({ kind }) => kind === "step")
    // `ain check` cannot always know what `use` brings, and a helper may only set values or clean up.
    const mayLackSteps = context.lenient && parsed.actions.some(({ kind }) => kind === "use" || parsed.isHelper)
    const hasSteps = mayLackSteps || steps.some(({ isFinal }) => !isFinal)
    const all = [...parseFindings, ...findings, ...table.findings]
    const problem = steps.length > 0 ? "has only finally steps" : "has no steps"
    return {
      value: { ...flat, name, tags, rows, table: table.value },
      findings:
        hasSteps || hasFatal(all) ? distinct(all) : [...all, fatalAt({ source, number: 1 }, `The flow ${problem}`)],
    }
  })
