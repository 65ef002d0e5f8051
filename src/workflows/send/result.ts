/** The results of `run`. */

import type { CallResult } from "../../core/call/response.js"
import type { Finding } from "../../core/diagnostics/finding.js"
import type { Miss } from "../../core/expect/expectation.js"
import type { CallSummary } from "../../core/report/statusLine.js"

/** How a call ended. */
export interface RunResult {
  readonly exitCode: number
  readonly misses: ReadonlyArray<Miss>
  readonly warnings?: ReadonlyArray<Finding>
}

/** A command's result has a summary and the call's result if ain read the response. */
export interface CommandResult extends RunResult {
  readonly summary?: CallSummary
  readonly result?: CallResult
}
