/** `--save`, for a call and for `ain last`. */

import * as Effect from "effect/Effect"
import type { Failure } from "../core/diagnostics/errors.js"
import { printable } from "../core/text/display.js"
import type { Capability } from "../layers/capabilities.js"
import { writeText } from "../services/streams.js"
import type { HistoryEntry } from "../workflows/history/entry.js"
import { saveTemplate } from "../workflows/typed/save.js"
import { Terminal } from "./terminal.js"

export { checkSaving } from "../workflows/typed/save.js"

const NOT_SECRET_HINT = "If a name only looks secret, list it in NotSecret= under [Config]"

export const saveCall = (entry: HistoryEntry, path: string): Effect.Effect<void, Failure, Capability | Terminal> =>
  Effect.gen(function* () {
    const unset = yield* saveTemplate(entry, path)
    const { stderr, isPrettyOn } = yield* Terminal
    // Only a terminal's status line has ended the body's last line.
    const start = isPrettyOn("stdout") ? "" : "\n"
    const advice =
      unset.length > 0 ? `. Secrets became variables, so set ${unset.join(", ")} in .env. ${NOT_SECRET_HINT}` : ""
    yield* writeText(stderr, printable(`${start}Wrote ${path}${advice}\n`))
  })
