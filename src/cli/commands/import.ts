/** `ain import`. */

import { join } from "node:path"
import * as Effect from "effect/Effect"
import { type InternalError, usageError } from "../../core/diagnostics/errors.js"
import { plural, printable } from "../../core/text/display.js"
import { writeText } from "../../services/streams.js"
import type { ImportPlan } from "../../workflows/import.js"
import { writeFiles } from "../../workflows/writeFiles.js"
import { type CliCommand, defineCommand } from "../command.js"
import type { CommandEffect } from "../handler.js"
import { flag, operands, value, values } from "../options.js"
import { quotePath, quoteShellWord } from "../shellWords.js"
import { readStdin } from "../stdin.js"
import { isFile } from "../templateNames.js"
import { Terminal } from "../terminal.js"

/** Suggests the command that makes the first imported call. */
const firstCallHint = ({ format, folder, firstCall }: ImportPlan, isPrinted: boolean): string => {
  if (format !== "curl") return `Try: cd ${quotePath(folder)} && ain ${firstCall.map(quoteShellWord).join(" ")}`
  const [template = "", ...rest] = firstCall
  const words = [isPrinted ? "FILE" : quotePath(join(folder, template)), ...rest.map(quoteShellWord)]
  return `${isPrinted ? "Save it as FILE, and try" : "Try"}: ain ${words.join(" ")}`
}

const MAX_NAMES = 20

const formatNames = (names: ReadonlyArray<string>): string =>
  names.slice(0, MAX_NAMES).join(", ") + (names.length > MAX_NAMES ? `, and ${names.length - MAX_NAMES} more` : "")

/** These lists are never shortened, since the one entry that matters could be the last. */
const accessLines = ({ reads, writes, variables }: ImportPlan): Array<string> => {
  // The environment of a later run may differ from this one, and its names are upper case by convention.
  const upperCase = variables.filter((name) => /^[A-Z][A-Z\d_]*$/.test(name))
  return [
    ...reads.map((path) => `Reads: ${path}`),
    ...writes.map((path) => `Writes: ${path}`),
    ...(upperCase.length > 0 ? [`Takes from the environment, if set there: ${upperCase.join(", ")}`] : []),
  ].map((line) => line.replaceAll("\n", "\\n"))
}

const scriptsLine = ({ translated, kept }: NonNullable<ImportPlan["scripts"]>): string =>
  `Scripts: ${translated} translated, ${kept} kept${kept > 0 ? " as JavaScript, which will run when you call" : ""}`

const summaryOf = (plan: ImportPlan, isPrinted: boolean): string => {
  const { format, folder, files, requests, notImported, firstCall, scripts, profiles, toFillIn } = plan
  const losses = Object.entries(notImported).map(([kind, count]) => plural(count, kind))
  const isSingleTemplate = format === "curl"
  const target = isSingleTemplate ? join(folder, firstCall[0] ?? "") : folder
  const bodyFiles = isSingleTemplate ? files.slice(1) : []
  const lines = [
    `Imported ${plural(requests, "request")} from ${format}${isPrinted ? "" : ` into ${target}`}`,
    ...bodyFiles.map(({ path }) => `Its body is in ${join(folder, path)}, which must stay beside the template`),
    scripts && scriptsLine(scripts),
    files.some((file) => file.secret) && `Variables are in ${join(folder, ".env")}. Keep it out of version control`,
    profiles.length > 0 && `Profiles, for --profile: ${formatNames(profiles)}`,
    !isSingleTemplate && toFillIn.length > 0 && `Still to fill in: ${toFillIn.join(", ")}`,
    losses.length > 0 && `Not imported, and left as comments: ${losses.join(", ")}`,
    ...accessLines(plan),
    ...plan.warnings.map((warning) => `Warning: ${warning}`),
    firstCallHint(plan, isPrinted),
    files.some(({ path }) => path.endsWith(".flow")) && "Then run its flow there: ain test",
  ]
  return printable(`${lines.filter(Boolean).join("\n")}\n`)
}

interface ImportArguments {
  readonly paths: ReadonlyArray<string>
  readonly out: string | undefined
  readonly environment: ReadonlyArray<string>
  readonly keepScripts: boolean
}

const refuseUrl = (path: string): Effect.Effect<void, InternalError> =>
  /^https?:\/\//i.test(path) && !isFile(path)
    ? usageError(`ain import downloads nothing. Pipe the file in: curl -fsSL ${quoteShellWord(path)} | ain import -`)
    : Effect.void

const runImport = ({ paths, out, environment, keepScripts }: ImportArguments): CommandEffect =>
  Effect.gen(function* () {
    const [path] = paths
    if (path === undefined || paths.length > 1)
      return yield* usageError("ain import takes one file, or - for standard input")
    yield* refuseUrl(path)
    const terminal = yield* Terminal
    const { planImport, SOURCE_LIMIT } = yield* Effect.promise(() => import("../../workflows/import.js"))
    const source = path === "-" ? { name: "standard input", content: yield* readStdin(SOURCE_LIMIT) } : path
    const plan = yield* planImport({ source, environment, out, keepScripts })
    const isPrinted = plan.format === "curl" && out === undefined
    yield* writeFiles(plan.files.slice(isPrinted ? 1 : 0), plan.folder)
    if (isPrinted) yield* writeText(terminal.stdout, plan.files[0]?.content ?? "")
    yield* writeText(isPrinted ? terminal.stderr : terminal.stdout, summaryOf(plan, isPrinted))
    return 0
  })

export const importCommand: CliCommand = defineCommand(
  "import",
  {
    summary: "Convert from curl, Postman, OpenAPI and others",
    examples: ["pbpaste | ain import - --out login.ain", "ain import openapi.yaml --out api"],
  },
  {
    paths: operands("FILE|-"),
    out: value("out", "PATH", "The template, or the folder, to write"),
    environment: values("environment", "FILE", "A Postman environment, for a profile. Repeats"),
    keepScripts: flag("keep-scripts", "Keep every script as JavaScript, and translate none"),
  },
  runImport,
)
