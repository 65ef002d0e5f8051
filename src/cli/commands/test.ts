/** `ain test`. */

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Described, describe } from "../command.js"
import {
  backendOption,
  envFilesOption,
  fileToWrite,
  flag,
  noPrettyOption,
  noProjectOption,
  operands,
  profileOption,
  reading,
  seedOption,
  showSecretsOption,
  value,
  varsOption,
} from "../options.js"

const readJobs = (given: string): Either.Either<number, string> =>
  /^[1-9]\d*$/.test(given) ? Either.right(Number(given)) : Either.left("--jobs needs a whole number above 0")

export const testCommand: Described = describe(
  "test",
  {
    summary: "Run flows of calls, with assertions and captures",
    examples: ["ain test", "ain test flows -e staging.env --junit report.xml"],
  },
  {
    paths: operands("[FILE|FOLDER...]"),
    profile: profileOption,
    envFiles: envFilesOption,
    vars: varsOption,
    backend: backendOption,
    jobs: reading(value("jobs", "N", "Run at most N flows at once. The default is 4"), readJobs),
    junit: fileToWrite("junit", "Write a JUnit XML report"),
    json: fileToWrite("json", "Write a JSON report"),
    verbose: flag("verbose", "Show every step, with what was sent and what came"),
    showSecrets: showSecretsOption,
    seed: seedOption,
    noProject: noProjectOption,
    noPretty: noPrettyOption,
  },
  (args) =>
    Effect.flatMap(
      Effect.promise(() => import("../testRun.js")),
      ({ runTests }) => runTests(args),
    ),
)
