/** `ain ls`. */
import * as Effect from "effect/Effect"
import { type CliCommand, defineCommand } from "../command.js"
import { operands, SHARED } from "../options.js"

export const lsCommand: CliCommand = defineCommand(
  "ls",
  {
    summary: "List templates, with their method, path and missing variables",
    examples: ["ain ls", "ain ls posts --profile staging", "ain ls | fzf | ain"],
  },
  {
    paths: operands("[FILE|FOLDER...]"),
    profile: SHARED.profile,
    envFiles: SHARED.envFiles,
    vars: SHARED.vars,
    noProject: SHARED.noProject,
  },
  (args) =>
    Effect.gen(function* () {
      const { listTemplates } = yield* Effect.promise(() => import("../../workflows/list/list.js"))
      const { printListing } = yield* Effect.promise(() => import("../listing.js"))
      return yield* printListing(yield* listTemplates(args))
    }),
)
