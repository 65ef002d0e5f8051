/** `ain check`. */
import * as Effect from "effect/Effect"
import type { Failure } from "../../core/diagnostics/errors.js"
import { isFatal } from "../../core/diagnostics/finding.js"
import { renderFindingRows, renderFindings } from "../../core/diagnostics/render.js"
import { plural } from "../../core/text/display.js"
import type { AinService } from "../../workflows/Ain.js"
import type { FlagsOf, subcommands } from "../commands.js"
import { choice, type Parsed, variablesInput } from "../parse.js"
import type { Terminal } from "../terminal.js"

export const runCheck = (
  { flags, operands }: Parsed<FlagsOf<typeof subcommands.check>>,
  ain: AinService,
  terminal: Terminal,
): Effect.Effect<number, Failure> =>
  Effect.gen(function* () {
    const format = yield* choice("format", flags.format ?? "text", ["text", "line"])
    const { files, findings } = yield* ain.check({ ...(yield* variablesInput(flags)), paths: operands })
    const fatals = findings.filter(isFatal).length
    if (format === "line") yield* terminal.say("stdout", renderFindingRows(findings))
    else {
      if (findings.length > 0)
        yield* terminal.say("stderr", `${renderFindings(findings, yield* terminal.colors("stderr"))}\n`)
      const counts = `${plural(fatals, "fatal")}, ${plural(findings.length - fatals, "warning")}`
      yield* terminal.say(
        "stdout",
        `Checked ${plural(files.length, "file")}: ${findings.length > 0 ? counts : "no faults"}\n`,
      )
    }
    return (flags.strict ? findings.length : fatals) > 0 ? 1 : 0
  })
