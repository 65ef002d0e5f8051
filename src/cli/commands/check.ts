/** `ain check`. */

import * as Effect from "effect/Effect"
import { hasFatal, isFatal } from "../../core/diagnostics/finding.js"
import { renderFindingRows } from "../../core/diagnostics/render.js"
import { plural } from "../../core/text/display.js"
import type { CheckReport } from "../../workflows/check.js"
import { type CliCommand, defineCommand } from "../command.js"
import { showFindings, writeStdout } from "../handler.js"
import { flag, oneOf, operands, parsedWith, SHARED, value } from "../options.js"

const summaryOf = ({ files, findings }: CheckReport): string => {
  const fatals = findings.filter(isFatal).length
  const counts = `${plural(fatals, "fatal")}, ${plural(findings.length - fatals, "warning")}`
  return `Checked ${plural(files.length, "file")}: ${findings.length > 0 ? counts : "no faults"}\n`
}

export const checkCommand: CliCommand = defineCommand(
  "check",
  {
    summary: "Find faults in templates and flows, running nothing",
    examples: ["ain check", "ain check --strict --format line api"],
  },
  {
    paths: operands("[FILE|FOLDER...]"),
    strict: flag("strict", "Exit 1 on a warning too"),
    format: parsedWith(
      value("format", "text|line", "For people, or a line each for editors"),
      oneOf("format", ["text", "line"]),
    ),
    profile: SHARED.profile,
    envFiles: SHARED.envFiles,
    vars: SHARED.vars,
    backend: SHARED.backend,
    noProject: SHARED.noProject,
    noPretty: SHARED.noPretty,
  },
  (args) =>
    Effect.gen(function* () {
      const { check } = yield* Effect.promise(() => import("../../workflows/check.js"))
      const report = yield* check(args)
      const { findings } = report
      if (args.format === "line") yield* writeStdout(renderFindingRows(findings))
      else yield* Effect.zipRight(showFindings(findings), writeStdout(summaryOf(report)))
      return hasFatal(findings) || (args.strict && findings.length > 0) ? 1 : 0
    }),
)
