/** `ain test`. */

import type * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { splitTags } from "../../core/flow/parse.js"
import { timeLimitMs } from "../../core/sections/config.js"
import { type CliCommand, defineCommand, updatingSnapshots } from "../command.js"
import { flag, operands, outputFileOption, parsedWith, SHARED, value, values } from "../options.js"

const parseJobs = (given: string): Either.Either<number, string> =>
  /^[1-9]\d*$/.test(given) ? Either.right(Number(given)) : Either.left("--jobs needs a whole number above 0")

const parseTimeout = (given: string): Either.Either<number, string> => {
  const limitMs = timeLimitMs(given) ?? 0
  return limitMs > 0 ? Either.right(limitMs) : Either.left("--timeout needs a time above 0, such as 30s or 2m, or none")
}

const parsePercentage = (given: string): Either.Either<number, string> =>
  /^\d+(\.\d+)?%?$/.test(given) && Number.parseFloat(given) <= 100
    ? Either.right(Number.parseFloat(given))
    : Either.left("--min-coverage needs a percentage, from 0 to 100")

const parseShard = (given: string): Either.Either<{ index: number; count: number }, string> => {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(given) ?? []
  return count
    ? Either.right({ index: Number(index), count: Number(count) })
    : Either.left("--shard needs two numbers, as in 2/5")
}

/** An empty tag, as from an unset shell variable, is refused because it would select every flow. */
const tagsOption = (name: string, description: string): Options.Options<Array<string> | undefined> =>
  parsedWith(values(name, "TAG", description), (given) =>
    given.some((text) => splitTags(text).length === 0)
      ? Either.left(`--${name} needs a tag`)
      : Either.right(given.flatMap(splitTags)),
  )

export const testCommand: CliCommand = defineCommand(
  "test",
  {
    summary: "Run flows of calls, with assertions and captures",
    examples: ["ain test", "ain test --profile staging --tag smoke --html report.html"],
  },
  {
    paths: operands("[FILE|FOLDER...]"),
    profile: SHARED.profile,
    envFiles: SHARED.envFiles,
    vars: SHARED.vars,
    backend: SHARED.backend,
    jobs: parsedWith(value("jobs", "N", "Run at most N flows at once. The default is 4"), parseJobs),
    timeout: parsedWith(
      value("timeout", "TIME", "Limit each step that has no Timeout. The default is 5m"),
      parseTimeout,
    ),
    tags: tagsOption("tag", "Run only the flows that have one of these tags"),
    skipTags: tagsOption("skip-tag", "Leave out the flows that have one"),
    shard: parsedWith(value("shard", "N/M", "Run the Nth of M parts of the suite"), parseShard),
    failed: flag("failed", "Run only the flows that failed last time"),
    bail: flag("bail", "Start no flow once one has failed"),
    strict: flag("strict", "Fail a flow that has a warning"),
    updateSnapshots: SHARED.updateSnapshots,
    coverage: flag("coverage", "List what the Contract describes and no step called"),
    minCoverage: parsedWith(value("min-coverage", "N", "Fail below N percent of its operations"), parsePercentage),
    html: outputFileOption("html", "Write a page to look at"),
    junit: outputFileOption("junit", "Write a JUnit XML report"),
    json: outputFileOption("json", "Write a JSON report"),
    verbose: flag("verbose", "Show every step, with what was sent and what came"),
    showSecrets: SHARED.showSecrets,
    seed: SHARED.seed,
    noProject: SHARED.noProject,
    noPretty: SHARED.noPretty,
  },
  (args) =>
    Effect.flatMap(
      Effect.promise(() => import("../testRun.js")),
      ({ runTests }) => updatingSnapshots(args, "stdout", runTests(args)),
    ),
)
