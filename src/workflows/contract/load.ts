/** Loads a contract, or the file of a `schema` check. */

import * as Effect from "effect/Effect"
import { type Contract, makeContractValidator, warningOn } from "../../core/contract/contract.js"
import type { OperationCoverage } from "../../core/contract/coverage.js"
import { operationsCovered } from "../../core/contract/coverage.js"
import { locationOfNode, type SpecDocument } from "../../core/contract/description.js"
import { asData, isData } from "../../core/contract/jsonOrYaml.js"
import { findNewIn32, versionOf } from "../../core/contract/openApi.js"
import { operationsOf } from "../../core/contract/operations.js"
import { compileSchemaFile } from "../../core/contract/schema.js"
import type { Unchecked } from "../../core/contract/walk.js"
import { type Checked, refused } from "../../core/diagnostics/checked.js"
import type { Finding, Findings } from "../../core/diagnostics/finding.js"
import type { Place } from "../../core/diagnostics/source.js"
import type { ContractValidator } from "../../core/expect/contract.js"
import type { Schema } from "../../core/expect/tools.js"
import type { Files } from "../../services/Files.js"
import { Toolbox } from "../../services/Toolbox.js"
import { fatalOnFile } from "../assemble/sources.js"
import { type LoadProblem, loadDocuments, readSpecBytes } from "./documents.js"

export interface LoadedContract {
  readonly contract: Contract
  readonly validate: ContractValidator
  readonly coverage: () => Array<OperationCoverage>
}

const findingOf = ({ file, line, message }: LoadProblem, path: string, place: Place): Finding => {
  if (file === undefined) return fatalOnFile(place, path, message)
  if (line !== undefined) return { severity: "fatal", file, line, message }
  const [, row, column] = /at line (\d+), column (\d+)/.exec(message) ?? []
  return {
    severity: "fatal",
    file,
    ...(row && { line: Number(row), column: Number(column) }),
    message: `The description cannot be used: ${message.replace(/at line \d+, column/, "at column")}`,
  }
}

const versionWarnings = (main: SpecDocument): Findings =>
  findNewIn32(main).map(([name, node]) => warningOn(node, `ain reads OpenAPI 3.2 as 3.1, so it ignores ${name}`))

export const loadContract = (
  path: string,
  place: Place,
  cwd: string | undefined,
): Effect.Effect<Checked<LoadedContract | undefined>, never, Files | Toolbox> =>
  Effect.gen(function* () {
    const { main } = yield* loadDocuments(path, cwd, (root) => versionOf(asData(root)))
    const tools = yield* (yield* Toolbox).load(["patterns"])
    const contract = { main, tools, operations: operationsOf(main), compiled: new Map(), covered: new Map() }
    const value: LoadedContract = {
      contract,
      validate: makeContractValidator(contract),
      coverage: () => operationsCovered(contract),
    }
    return { value, findings: versionWarnings(main) }
  }).pipe(Effect.catchAll((problem) => Effect.succeed(refused(findingOf(problem, path, place)))))

const requireSchema = (root: unknown): void => {
  if (!isData(root) && typeof root !== "boolean") throw new Error("it is not an object")
}

/** A parser's reason is left out, because it may quote the file and an untrusted template can name any file. */
const describeProblem = ({ file, line, message }: LoadProblem): string => {
  if (file === undefined) return message
  return line === undefined
    ? `${file}: ${message.replace(/(column \d+):.*/s, "$1")}`
    : `${file}, line ${line}: ${message}`
}

const problemOf = ({ node, message }: Unchecked): LoadProblem => ({ ...locationOfNode(node), message })

const isCurrent = ({ contents }: Schema): Effect.Effect<boolean, never, Files | Toolbox> =>
  Effect.every(contents, ([path, bytes]) =>
    Effect.match(readSpecBytes(path, undefined), {
      onSuccess: (current) => Buffer.compare(current, bytes) === 0,
      onFailure: () => false,
    }),
  )

/** A schema file may change while a host program runs, so its files are read each time and only compilation is cached. */
export const loadSchema = (path: string): Effect.Effect<Schema, string, Files | Toolbox> =>
  Effect.gen(function* () {
    const tools = yield* (yield* Toolbox).load(["patterns", "schemaCache"])
    const cached = tools("schemaCache").get(path)
    if (cached && (yield* isCurrent(cached))) return cached
    const { main, contents } = yield* loadDocuments(path, undefined, requireSchema)
    const { validator, unchecked } = compileSchemaFile(main, tools)
    const invalid = unchecked.find(({ isInvalid }) => isInvalid)
    if (invalid) return yield* Effect.fail(problemOf(invalid))
    const schema = { validator, contents, warnings: unchecked.slice(0, 10).map(problemOf).map(describeProblem) }
    tools("schemaCache").set(path, schema)
    return schema
  }).pipe(Effect.mapError(describeProblem))
