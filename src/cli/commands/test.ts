/** `ain test`. */

import type * as Options from "@effect/cli/Options"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Described, describe } from "../command.js"
import { backendOption, envFilesOption, noPrettyOption, operands, reading, value, varsOption } from "../options.js"

const readJobs = (given: string): Either.Either<number, string> =>
  /^[1-9]\d*$/.test(given) ? Either.right(Number(given)) : Either.left("--jobs needs a whole number above 0")

/** `ain test --json *.flow` would write over the first flow. */
const reportOption = (name: string, description: string): Options.Options<string | undefined> =>
  reading(value(name, "FILE", description), (path) =>
    /\.(flow|ain)$/.test(path)
      ? Either.left(`--${name} takes the name of a report to write, and ${path} is not one`)
      : Either.right(path),
  )

export const testCommand: Described = describe(
  "test",
  {
    summary: "Run flows of calls, with assertions and captures",
    examples: ["ain test", "ain test flows -e staging.env --junit report.xml"],
  },
  {
    paths: operands("[FILE|FOLDER...]"),
    envFiles: envFilesOption,
    vars: varsOption,
    backend: backendOption,
    jobs: reading(value("jobs", "N", "Run at most N flows at once. The default is 4"), readJobs),
    junit: reportOption("junit", "Write a JUnit XML report"),
    json: reportOption("json", "Write a JSON report"),
    noPretty: noPrettyOption,
  },
  (args) =>
    Effect.flatMap(
      Effect.promise(() => import("../testRun.js")),
      ({ runTests }) => runTests(args),
    ),
)
