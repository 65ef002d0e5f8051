/** The masks for a flow's report. */

import type { Source } from "../diagnostics/source.js"
import { type Mask, masker } from "../values/mask.js"

export interface Masks {
  /** For the flow's own lines. It knows only the secrets that they spell out, which keeps a long flow cheap. */
  readonly stepText: Mask
  readonly anything: Mask
}

/** `secrets` are those that the steps sent or got, and the variables' too, since a server may echo any. */
export const flowMasks = (flows: ReadonlyArray<Source>, secrets: ReadonlyArray<string>): Masks => {
  const text = flows.map(({ lines }) => lines.join("\n")).join("\n")
  return { stepText: masker(secrets.filter((secret) => text.includes(secret))), anything: masker(secrets) }
}
