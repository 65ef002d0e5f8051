/** `ain` with no template, on a terminal in a project: choose one, give its missing variables, and call it. */

import * as Effect from "effect/Effect"
import * as Redacted from "effect/Redacted"
import type { Failure } from "../core/diagnostics/errors.js"
import { printable } from "../core/text/display.js"
import type { Capability } from "../layers/capabilities.js"
import { Processes } from "../services/Processes.js"
import { writeText } from "../services/streams.js"
import { Variables } from "../services/Variables.js"
import { listTemplates, missingNames, variablesOfCall } from "../workflows/list/list.js"
import type { CallArguments } from "./callArguments.js"
import { chooseTemplate } from "./fzf.js"
import { type CommandEffect, showFindings } from "./handler.js"
import { printListing } from "./listing.js"
import { prompt } from "./prompt.js"
import { quotePath, quoteShellWord } from "./shellWords.js"
import { Terminal } from "./terminal.js"

const CANCELLED_CODE = 130

type Answers = Readonly<Record<string, string | Redacted.Redacted<string>>>

/** Gives nothing if the user cancels. The call is read again after each answer, which may name an include. */
const askForMissing = (
  file: string,
  args: CallArguments,
  answers: Answers = {},
): Effect.Effect<Answers | undefined, Failure, Capability> =>
  Effect.gen(function* () {
    const variables = yield* variablesOfCall([file], { ...args, vars: { ...args.vars, ...answers } })
    const [name] = missingNames(variables)
    if (name === undefined) return answers
    const isHidden = variables.some((variable) => variable.name === name && variable.isSecret)
    const answer = yield* prompt(`${printable(name)}${isHidden ? " (hidden)" : ""}: `, isHidden)
    if (answer === undefined) return undefined
    return yield* askForMissing(file, args, { ...answers, [name]: isHidden ? Redacted.make(answer) : answer })
  })

/** A secret is left out and named in a comment, so that a copy of the line cannot send a placeholder. */
const commandLine = (file: string, flags: ReadonlyArray<string>, answers: Answers): string => {
  const entries = Object.entries(answers)
  const assignments = entries.flatMap(([name, value]) => (typeof value === "string" ? `${name}=${value}` : []))
  const secrets = entries.flatMap(([name, value]) => (typeof value === "string" ? [] : name))
  const words = [...flags, ...(assignments.length > 0 ? ["--vars", ...assignments] : [])]
  const comment = secrets.length > 0 ? [`# also needs ${secrets.join(", ")}`] : []
  return ["ain", quotePath(file), ...words.map(quoteShellWord), ...comment].join(" ")
}

export const runPicker = (args: CallArguments, runCall: (args: CallArguments) => CommandEffect): CommandEffect =>
  Effect.gen(function* () {
    const listing = yield* listTemplates(args)
    const hasFzf = yield* (yield* Processes).isInstalled("fzf", yield* (yield* Variables).environment)
    if (!hasFzf || listing.value.length === 0) return yield* printListing(listing)
    yield* showFindings(listing.findings)
    // No template was named, so every argument is a flag or a flag's value.
    const [node = "", script = "", ...rest] = process.argv
    const flags = rest.at(-1) === "--" ? rest.slice(0, -1) : rest
    const chosen = yield* chooseTemplate(listing.value, [node, script, "--explain", ...flags])
    const answers = chosen && (yield* askForMissing(chosen.file, args))
    if (chosen === undefined || answers === undefined) return CANCELLED_CODE
    yield* writeText((yield* Terminal).stderr, `${printable(commandLine(chosen.file, flags, answers))}\n`)
    return yield* runCall({ ...args, templates: [chosen.file], vars: { ...args.vars, ...answers } })
  })
