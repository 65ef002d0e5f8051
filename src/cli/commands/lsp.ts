/** `ain lsp`. */
import * as Effect from "effect/Effect"
import { makeFiles } from "../../layers/files/files.js"
import { nodeDisk } from "../../layers/node/disk.js"
import { Files } from "../../services/Files.js"
import { type Described, describe } from "../command.js"
import { backendOption, flag, profileOption } from "../options.js"

export const lspCommand: Described = describe(
  "lsp",
  {
    summary: "Serve an editor, as a language server on stdin and stdout",
    examples: ["ain lsp", "ain lsp --profile staging"],
  },
  {
    profile: profileOption,
    backend: backendOption,
    stdio: flag("stdio", "Changes nothing. Some editors pass it"),
  },
  ({ profile, backend }) =>
    Effect.gen(function* () {
      const { serve } = yield* Effect.promise(() => import("../../lsp/server.js"))
      // A keystroke rereads each file that a flow names, and the platform's disk takes several turns of the loop for one.
      const files = makeFiles(nodeDisk)
      return yield* Effect.provideService(serve(process.stdin, process.stdout, { profile, backend }), Files, files)
    }),
)
