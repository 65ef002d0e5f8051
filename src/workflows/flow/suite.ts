/** Finds the flows of a run, selects among them, and loads the variables and plan of each selected flow. */

import { basename, join, relative } from "node:path"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Checked, clean } from "../../core/diagnostics/checked.js"
import { type Failure, Fatal, usageError } from "../../core/diagnostics/errors.js"
import { type Findings, hasFatal } from "../../core/diagnostics/finding.js"
import { flowOfTemplate } from "../../core/flow/ofTemplate.js"
import type { ParsedFlow } from "../../core/flow/parse.js"
import { type FlowSelection, selectFlows } from "../../core/flow/selection.js"
import type { BackendName } from "../../core/http/request.js"
import { isTemplateFile } from "../../core/syntax/fileKinds.js"
import type { NamedVariable } from "../../core/values/secrets.js"
import { isDistinctive, secretVariables } from "../../core/values/secrets.js"
import type { Files } from "../../services/Files.js"
import type { Store } from "../../services/Store.js"
import type { Variables } from "../../services/Variables.js"
import type { CallContext } from "../assemble/context.js"
import { makeGenerators } from "../assemble/generators.js"
import { absolute } from "../assemble/project.js"
import { makeVariablesLoader, type ProjectVariables, type VariablesInput } from "../assemble/variables.js"
import { findFiles, type PathsInput } from "../findFiles.js"
import { type FlowPlan, planFlow } from "./plan.js"
import type { ActionFaults, PreflightServices } from "./preflight.js"
import { makePreflightCache, preflight } from "./preflight.js"
import { readFlow } from "./read.js"

export interface SuiteInput extends VariablesInput, PathsInput, FlowSelection {
  readonly backend?: BackendName | undefined
}

export interface SuiteFlow {
  readonly file: string
  /** The flow's path in its project, which is the same wherever the run starts. */
  readonly key: string
  readonly context: Omit<CallContext, "generators">
  readonly inheritedSecrets: ReadonlyArray<NamedVariable>
  readonly plan: Either.Either<FlowPlan, Failure>
  /** If any action has a fault, the flow sends nothing. */
  readonly faults: ActionFaults
  /** These warnings go into the flow's first report. */
  readonly warnings: Findings
}

/** Returns the plan or the failure that prevents it, and the warnings. */
const planOf = (
  parsed: Either.Either<Checked<ParsedFlow>, Failure>,
  context: CallContext,
): Effect.Effect<Checked<SuiteFlow["plan"]>, never, Files> =>
  Either.isLeft(parsed)
    ? Effect.succeed(clean(Either.left(parsed.left)))
    : Effect.map(planFlow(parsed.right, context), ({ value, findings }) =>
        hasFatal(findings) ? clean(Either.left(new Fatal({ findings }))) : { value: Either.right(value), findings },
      )

const readFlowOrTemplate: typeof readFlow = (file, cwd) =>
  isTemplateFile(file) ? Effect.succeed(clean(flowOfTemplate(file, basename(file)))) : readFlow(file, cwd)

export const readSuite = (
  input: SuiteInput,
): Effect.Effect<Array<SuiteFlow>, Failure, PreflightServices | Variables | Store> =>
  Effect.gen(function* () {
    const { cwd, backend } = input
    const files = yield* findFiles(input, [".flow"])
    const named = new Set(input.paths?.map((path) => join(path)))
    const candidates = yield* Effect.forEach(files, (file) =>
      Effect.map(Effect.either(readFlowOrTemplate(file, cwd)), (parsed) => {
        const validFlow = Either.isRight(parsed) && !hasFatal(parsed.right.findings) ? parsed.right.value : undefined
        const shardKey = relative(absolute(cwd, "."), absolute(cwd, file)).replaceAll("\\", "/")
        const isExcludedHelper = validFlow?.isHelper === true && !named.has(file)
        return { file, parsed, shardKey, tags: validFlow?.tags, isExcludedHelper }
      }),
    )
    const selected = yield* Either.mapLeft(selectFlows(candidates, input), usageError)
    const loadVariablesFor = makeVariablesLoader(input)
    const cache = makePreflightCache(cwd)
    const secrets = new Map<Checked<ProjectVariables>, Array<NamedVariable>>()
    return yield* Effect.forEach(selected.value, ({ file, parsed }, index) =>
      Effect.gen(function* () {
        const loaded = yield* loadVariablesFor(file)
        const { variables, stateKey } = loaded.value
        const context = { ...loaded.value, cwd, backend }
        const planContext = { ...context, generators: makeGenerators(0, yield* Effect.clock) }
        const { value: plan, findings } = yield* planOf(parsed, planContext)
        const faults = Either.isRight(plan) ? yield* preflight(plan.right, planContext, cache) : new Map()
        // The warnings of the `.env` files are reported once.
        const shared = [...(index === 0 ? selected.findings : []), ...(secrets.has(loaded) ? [] : loaded.findings)]
        // A shell has settings such as `KEYTIMEOUT=1`, so a short value is a secret only if a template uses it.
        const inheritedSecrets =
          secrets.get(loaded) ?? secretVariables(variables).filter(([, { value }]) => isDistinctive(value))
        secrets.set(loaded, inheritedSecrets)
        return {
          file,
          key: relative(stateKey.root, absolute(cwd, file)),
          context,
          inheritedSecrets,
          plan,
          faults,
          warnings: [...shared, ...findings],
        }
      }),
    )
  })
