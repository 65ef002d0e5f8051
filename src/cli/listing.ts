/** Prints a list of templates: aligned for a terminal, and tab-separated for a pipe. */

import * as Effect from "effect/Effect"
import type { Checked } from "../core/diagnostics/checked.js"
import { usageError } from "../core/diagnostics/errors.js"
import { hasFatal } from "../core/diagnostics/finding.js"
import { alignedRows, type ListedTemplate, tabSeparatedRows } from "../core/report/listing.js"
import { type CommandEffect, showFindings, writeStdout } from "./handler.js"
import { isTerminal } from "./terminal.js"

export const printListing = ({ value: templates, findings }: Checked<ReadonlyArray<ListedTemplate>>): CommandEffect =>
  Effect.gen(function* () {
    yield* showFindings(findings)
    if (templates.length === 0) return yield* usageError("found no template that gives a path, a method or a body")
    const rows = isTerminal("stdout") ? alignedRows(templates) : tabSeparatedRows(templates)
    yield* writeStdout(`${rows.join("\n")}\n`)
    return hasFatal(findings) ? 1 : 0
  })
