/** `ain forget`. */

import * as Effect from "effect/Effect"
import { printable } from "../../core/text/display.js"
import { type CliCommand, defineCommand } from "../command.js"
import { writeStdout } from "../handler.js"
import { SHARED, value } from "../options.js"

export const forgetCommand: CliCommand = defineCommand(
  "forget",
  {
    summary: "Clear this project's tokens, remembered values, failed flows and history",
    examples: ["ain forget", "ain forget --profile staging"],
  },
  { profile: value("profile", "PROFILE", "Clear only this profile's"), noProject: SHARED.noProject },
  (args) =>
    Effect.gen(function* () {
      const { forget } = yield* Effect.promise(() => import("../../workflows/forget.js"))
      const root = yield* forget(args)
      const { clearHistory } = yield* Effect.promise(() => import("../../workflows/history/read.js"))
      const { withHistoryFolder } = yield* Effect.promise(() => import("../../layers/node/historyFolder.js"))
      yield* withHistoryFolder(clearHistory({ root, profile: args.profile }))
      const profile = args.profile === undefined ? "" : `, profile ${args.profile}`
      yield* writeStdout(printable(`Forgot the tokens, remembered values and history of ${root}${profile}\n`))
      return 0
    }),
)
