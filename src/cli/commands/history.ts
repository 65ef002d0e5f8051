/** `ain history`. */

import * as Effect from "effect/Effect"
import { writeText } from "../../services/streams.js"
import { type CliCommand, defineCommand } from "../command.js"
import { SHARED } from "../options.js"
import { Terminal } from "../terminal.js"

const NO_CALLS =
  "No call has been recorded in this project. A call with no terminal needs History=true under [Config]\n"

export const historyCommand: CliCommand = defineCommand(
  "history",
  { summary: "List this project's recorded calls, newest first", examples: ["ain history", "ain history | grep POST"] },
  { noPretty: SHARED.noPretty },
  () =>
    Effect.gen(function* () {
      const terminal = yield* Terminal
      const { listHistory } = yield* Effect.promise(() => import("../../workflows/history/read.js"))
      const { renderHistory } = yield* Effect.promise(() => import("../../core/report/history.js"))
      const { withHistoryFolder } = yield* Effect.promise(() => import("../../layers/node/historyFolder.js"))
      const rows = yield* withHistoryFolder(listHistory({}))
      if (rows.length === 0) yield* writeText(terminal.stderr, NO_CALLS)
      yield* writeText(terminal.stdout, renderHistory(rows, terminal.isPrettyOn("stdout")))
      return 0
    }),
)
