/** `ain lsp`. */

import * as Effect from "effect/Effect"
import { stampOnDisk } from "../../layers/files/syncFileSystem.js"
import { type CliCommand, defineCommand } from "../command.js"
import { flag, SHARED, value } from "../options.js"

export const lspCommand: CliCommand = defineCommand(
  "lsp",
  {
    summary: "Serve an editor, as a language server on stdin and stdout",
    examples: ["ain lsp", "ain lsp --profile staging"],
  },
  {
    profile: SHARED.profile,
    backend: SHARED.backend,
    stdio: flag("stdio", "Changes nothing. Some editors pass it"),
    // vscode-languageserver reads this flag from the process's arguments itself.
    clientProcessId: value("clientProcessId", "PID", "Exit when this process has ended"),
  },
  ({ profile, backend }) =>
    Effect.gen(function* () {
      const { serve } = yield* Effect.promise(() => import("../../lsp/server.js"))
      return yield* serve(process.stdin, process.stdout, { profile, backend, stampOf: stampOnDisk })
    }),
)
