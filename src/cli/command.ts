/** Defines a command of the tree. */

import * as Command from "@effect/cli/Command"
import * as HelpDoc from "@effect/cli/HelpDoc"
import * as Effect from "effect/Effect"
import type { Failure } from "../core/diagnostics/errors.js"
import type { Capability } from "../layers/capabilities.js"
import type { CommandEffect } from "./handler.js"
import { Terminal } from "./terminal.js"

interface CommandHelp {
  readonly summary: string
  readonly examples: ReadonlyArray<string>
}

export type CliCommand = Command.Command<string, Capability | Terminal, Failure, unknown>

/** The summary and the examples go into the command's description, where help reads them. */
export const defineCommand = <const Config extends Command.Command.Config>(
  name: string,
  { summary, examples }: CommandHelp,
  config: Config,
  handle: (args: Command.Command.ParseConfig<Config>) => CommandEffect,
): CliCommand => {
  const command = Command.make(name, config, (args) =>
    Effect.gen(function* () {
      const terminal = yield* Terminal
      terminal.isPretty = !(args as { readonly noPretty?: boolean }).noPretty
      terminal.exitCode = yield* handle(args as Command.Command.ParseConfig<Config>)
    }),
  )
  // A list of commands needs one type for them all. Each handler still gets only what its own descriptor parsed.
  return Command.withDescription(command, HelpDoc.p([summary, ...examples].join("\n"))) as unknown as CliCommand
}

/** Applies `--update-snapshots` to a command. The list of changes goes to `stream`. */
export const updatingSnapshots = (
  { updateSnapshots: isOn }: { readonly updateSnapshots: boolean },
  stream: "stdout" | "stderr",
  command: CommandEffect,
): CommandEffect =>
  isOn
    ? Effect.flatMap(
        Effect.promise(() => import("./updateSnapshots.js")),
        ({ updateSnapshots }) => updateSnapshots(command, stream),
      )
    : command
