/** `ain import`. */

import { join } from "node:path"
import * as Effect from "effect/Effect"
import { shellQuote } from "../../core/backends/command.js"
import { type Failure, usageError } from "../../core/diagnostics/errors.js"
import { SOURCE_LIMIT } from "../../core/import/source.js"
import { plural, printable } from "../../core/text/display.js"
import type { AinService } from "../../workflows/Ain.js"
import type { ImportPlan } from "../../workflows/import.js"
import type { FlagsOf, subcommands } from "../commands.js"
import type { Parsed } from "../parse.js"
import { readStdin } from "../stdin.js"
import type { Terminal } from "../terminal.js"

const shellWord = (word: string): string => (/^[\p{L}\p{N}_./=:@+-]+$/u.test(word) ? word : shellQuote(word))

/** Kept from looking like a flag. */
const pathWord = (path: string): string => shellWord(path.startsWith("-") ? `./${path}` : path)

const summaryOf = (
  { format, folder, files, requests, notImported, firstCall }: ImportPlan,
  printed: boolean,
): string => {
  const losses = Object.entries(notImported).map(([kind, count]) => plural(count, kind))
  const [template = "", ...rest] = firstCall
  const isLone = format === "curl"
  const target = isLone ? join(folder, template) : folder
  const words = isLone ? [printed ? "FILE" : pathWord(target), ...rest.map(shellWord)] : firstCall.map(shellWord)
  return printable(
    [
      `Imported ${plural(requests, "request")} from ${format}${printed ? "" : ` into ${target}`}`,
      ...(isLone
        ? files.slice(1).map(({ path }) => `Its body is in ${join(folder, path)}, which must stay beside the template`)
        : []),
      ...(files.some((file) => file.secret)
        ? [`Variables are in ${join(folder, ".env")}. Keep it out of version control`]
        : []),
      ...(losses.length > 0 ? [`Not imported, and left as comments: ${losses.join(", ")}`] : []),
      `${printed ? "Save it as FILE, and try" : "Try"}: ${isLone ? "" : `cd ${pathWord(folder)} && `}ain ${words.join(" ")}\n`,
    ].join("\n"),
  )
}

export const runImport = (
  { flags, operands }: Parsed<FlagsOf<typeof subcommands.import>>,
  ain: AinService,
  terminal: Terminal,
): Effect.Effect<number, Failure> =>
  Effect.gen(function* () {
    const [path] = operands
    if (path === undefined || operands.length > 1)
      return yield* usageError("ain import takes one file, or - for standard input")
    const source = path === "-" ? { name: "standard input", content: yield* readStdin(SOURCE_LIMIT) } : path
    const plan = yield* ain.planImport({ source, environment: flags.environment, out: flags.out })
    const printed = plan.format === "curl" && flags.out === undefined
    yield* ain.writeFiles(plan.files.slice(printed ? 1 : 0), plan.folder)
    if (printed) yield* terminal.say("stdout", plan.files[0]?.content ?? "")
    yield* terminal.say(printed ? "stderr" : "stdout", summaryOf(plan, printed))
    return 0
  })
