/** One of the two responses that `ain diff` compares. */
import type { Findings } from "../../core/diagnostics/finding.js"
import type { ComparedResponse } from "../../core/report/compareResponses.js"
import type { Mask } from "../../core/values/mask.js"
import type { NotSecret } from "../../core/values/secretName.js"

export interface DiffSide extends ComparedResponse {
  /** The heading of this side's column. */
  readonly name: string
  /** The method and the URL, which are not masked yet. */
  readonly request: string
  readonly mask: Mask
  readonly notSecret?: NotSecret | undefined
  readonly warnings: Findings
}
