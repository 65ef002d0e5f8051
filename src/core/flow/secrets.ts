/** The masks for a flow's report. */

import type { Source } from "../diagnostics/source.js"
import { type Mask, masker } from "../values/mask.js"
import type { Variable } from "../values/scope.js"
import { isDistinctive, secretValues } from "../values/secrets.js"

export interface Masks {
  /** For the flow's own lines. It knows only the secrets that they spell out, which keeps a long flow cheap. */
  readonly stepText: Mask
  readonly anything: Mask
}

/** `used` holds the secrets that the steps sent or got. A server may also echo one that came by another way. */
export const flowMasks = (flow: Source, used: Iterable<string>, inherited: ReadonlyMap<string, Variable>): Masks => {
  // A shell has settings such as `KEYTIMEOUT=1`, so a short value is a secret only if a template uses it.
  const all = [...used, ...secretValues(inherited).filter(isDistinctive)]
  const text = flow.lines.join("\n")
  return { stepText: masker(all.filter((secret) => text.includes(secret))), anything: masker(all) }
}
