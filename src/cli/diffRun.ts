/** Gets the two responses of `ain diff`, and prints how they differ. */

import * as Effect from "effect/Effect"
import { causeOf, type Failure, usageError } from "../core/diagnostics/errors.js"
import { distinct, warning } from "../core/diagnostics/finding.js"
import { compareResponses } from "../core/report/compareResponses.js"
import { maskRow, renderDifferences } from "../core/report/misses.js"
import { printable } from "../core/text/display.js"
import { type Mask, maskFinding, UNMASKED } from "../core/values/mask.js"
import type { Capability } from "../layers/capabilities.js"
import { withHistoryFolder } from "../layers/node/historyFolder.js"
import { writeText } from "../services/streams.js"
import { loadTools } from "../services/Toolbox.js"
import { recordedSide } from "../workflows/diff/history.js"
import { callProfiles, type ProfilesInput } from "../workflows/diff/profiles.js"
import type { DiffSide } from "../workflows/diff/side.js"
import { type CommandEffect, showFindings } from "./handler.js"
import { isTypedCall, templateNamed } from "./templateNames.js"
import { Terminal } from "./terminal.js"

interface DiffArguments extends Omit<ProfilesInput, "templates"> {
  readonly names: ReadonlyArray<string>
  readonly profiles: ReadonlyArray<string>
  readonly ignore: ReadonlyArray<string>
}

const USAGE = "ain diff needs templates and two profiles, or two numbers from ain history. See ain diff --help"

const sidesOf = (args: DiffArguments): Effect.Effect<readonly [DiffSide, DiffSide], Failure, Capability> =>
  Effect.gen(function* () {
    const { names, profiles } = args
    if (profiles.length === 0 && names.length === 2 && names.every((name) => /^[1-9]\d*$/.test(name))) {
      const sides = Effect.zip(recordedSide(Number(names[0]), args), recordedSide(Number(names[1]), args))
      return yield* withHistoryFolder(sides)
    }
    const [first, second, ...more] = profiles
    if (names.length === 0 || !first || !second || more.length > 0) return yield* usageError(USAGE)
    if (isTypedCall(names)) return yield* usageError("ain diff needs templates. Make one from this call with --save")
    const templates = yield* Effect.forEach(names, (name) => templateNamed(name, args))
    return yield* callProfiles({ ...args, templates }, [first, second])
  })

export const runDiff = (args: DiffArguments): CommandEffect =>
  Effect.gen(function* () {
    const { ignore, showSecrets: showsSecrets } = args
    const jsonPaths = (yield* loadTools(["jsonPath"]))("jsonPath")
    const problem = ignore.map((path) => jsonPaths.problemWith(path)).find(Boolean)
    if (problem) return yield* usageError(`--ignore: ${problem}. A path looks like '$.items[*].id'`)
    const [first, second] = yield* sidesOf(args)
    const { differences, note, unmatched } = yield* Effect.try({
      try: () => compareResponses(first, second, { ignore, jsonPaths, showsSecrets, notSecret: first.notSecret }),
      catch: (cause) => usageError(`the responses cannot be compared: ${causeOf(cause)}`),
    })
    const mask: Mask = showsSecrets ? UNMASKED : (text) => first.mask(second.mask(text))
    const warnings = [
      ...first.warnings,
      ...second.warnings,
      ...unmatched.map((path) => warning(`--ignore ${path} matches nothing`)),
    ]
    yield* showFindings(distinct(warnings).map((finding) => maskFinding(finding, mask)))

    const terminal = yield* Terminal
    const colors = yield* terminal.colors("stdout")
    // The URLs reveal a variable of the shell that has sent both profiles to one server.
    const titleOf = ({ name, request }: DiffSide): string => `${printable(`${name}: ${mask(request)}`)}\n`
    const result =
      differences.length === 0
        ? colors.green(`The responses are the same, with status ${first.head.status}\n`)
        : renderDifferences(
            { differences: differences.map((row) => maskRow(row, mask)), note },
            [first.name, second.name],
            colors,
          )
    yield* writeText(terminal.stdout, titleOf(first) + titleOf(second) + result)
    return differences.length === 0 ? 0 : 1
  })
