/** The tree of commands, which parses a command line and dispatches it. */

import type { CliApp } from "@effect/cli/CliApp"
import * as CliConfig from "@effect/cli/CliConfig"
import * as Command from "@effect/cli/Command"
import * as CommandDescriptor from "@effect/cli/CommandDescriptor"
import type { CommandDirective } from "@effect/cli/CommandDirective"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type InternalError, usageError } from "../core/diagnostics/errors.js"
import { VERSION } from "../core/text/version.js"
import { callCommand } from "./commands/call.js"
import { checkCommand } from "./commands/check.js"
import { completionCommand } from "./commands/completion.js"
import { diffCommand } from "./commands/diff.js"
import { forgetCommand } from "./commands/forget.js"
import { historyCommand } from "./commands/history.js"
import { importCommand } from "./commands/import.js"
import { initCommand } from "./commands/init.js"
import { lastCommand } from "./commands/last.js"
import { lsCommand } from "./commands/ls.js"
import { lspCommand } from "./commands/lsp.js"
import { testCommand } from "./commands/test.js"
import { type CommandEffect, writeStdout } from "./handler.js"
import { helpText } from "./help.js"
import { type KnownFlags, normalizeArgs, subcommandAt } from "./normalizeArgs.js"
import { flagNamesOf, nameOf, outlineOf, paragraphsOf, type TreeOutline } from "./outline.js"
import { isFile } from "./templateNames.js"
import { Terminal } from "./terminal.js"

const outline = (): TreeOutline => ({
  root: outlineOf(callCommand.descriptor),
  subcommands: SUBCOMMANDS.map(({ descriptor }) => outlineOf(descriptor)),
})

const SUBCOMMANDS = [
  initCommand,
  lsCommand,
  testCommand,
  checkCommand,
  diffCommand,
  importCommand,
  historyCommand,
  lastCommand,
  forgetCommand,
  completionCommand(outline),
  lspCommand,
] as const

const tree = Command.withSubcommands(callCommand, SUBCOMMANDS)

/** `normalizeArgs` has already suggested a fix for any unknown flag. This limit stops the library from searching again. */
const CONFIG = CliConfig.make({
  isCaseSensitive: true,
  autoCorrectLimit: Number.POSITIVE_INFINITY,
  showBuiltIns: false,
})

/** A regular file that is named like a subcommand is a template, as it was for ain 1.6. */
const knownFlagsFor = (args: ReadonlyArray<string>): KnownFlags => ({
  root: flagNamesOf(callCommand.descriptor),
  subcommands: new Map(
    SUBCOMMANDS.map(({ descriptor }) => [nameOf(descriptor), descriptor] as const)
      .filter(([name]) => args.includes(name) && !isFile(name))
      .map(([name, descriptor]) => [name, flagNamesOf(descriptor)]),
  ),
})

interface ParsedLine {
  readonly directive: CommandDirective<Parameters<typeof tree.handler>[0]>
  /** The first word, which is the subcommand if there is one. */
  readonly first: string | undefined
}

/** `Command.run` is not used, since it prints help and errors itself, in colour even into a pipe. */
export const parse = (args: ReadonlyArray<string>): Effect.Effect<ParsedLine, InternalError, CliApp.Environment> =>
  Effect.gen(function* () {
    const words = yield* Either.mapLeft(normalizeArgs(args, knownFlagsFor(args)), usageError)
    const directive = yield* Effect.mapError(
      CommandDescriptor.parse(tree.descriptor, ["ain", ...words], CONFIG),
      ({ error }) => usageError(paragraphsOf(error)[0] ?? "cannot read the command line. See --help"),
    )
    return { directive, first: words[0] }
  })

/**
 * `@effect/cli` uses the file system only to validate its own path options, and the terminal only for its wizard.
 * The command has neither, and building those services would take a tenth of its start-up.
 */
const UNUSED_SERVICES = Context.empty() as Context.Context<CliApp.Environment>

/** Gives the exit code. */
export const runTree = (args: ReadonlyArray<string>): CommandEffect =>
  Effect.gen(function* () {
    const terminal = yield* Terminal
    // `ain diff` keeps exit code 1 for a difference, so even a mistyped flag must give another.
    if (args.includes("diff") && args[subcommandAt(args, knownFlagsFor(args)) ?? -1] === "diff") terminal.errorCode = 2
    const { directive, first } = yield* Effect.provide(parse(args), UNUSED_SERVICES)
    if (directive._tag === "UserDefined") yield* tree.handler(directive.value)
    else yield* writeStdout(directive.option._tag === "ShowVersion" ? `ain ${VERSION}\n` : helpText(outline(), first))
    return terminal.exitCode
  })
