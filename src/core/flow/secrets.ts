/** Collects the secrets of one flow as it runs, and gives the masks for its report. */

import { parseExpression, type Variable } from "../expand/variables.js"
import type { Source } from "../syntax/pieces.js"
import { fromBytes } from "../text/bytes.js"
import { isDistinctive, isSecretName, type Mask, masker, secretValues } from "../values/secrets.js"

/** No token is longer, and an executable may print a large body at every step. */
const MAX_PRINTED_KEPT = 16 * 1024

export interface Masks {
  /** For the flow's own lines. It knows only the secrets that they spell out, which keeps a long flow cheap. */
  readonly stepText: Mask
  readonly anything: Mask
}

export class FlowSecrets {
  private readonly known = new Set<string>()
  private readonly printed = new Map<string, Set<string>>()

  add(secrets: Iterable<string>): void {
    for (const secret of secrets) this.known.add(secret)
  }

  /** What a program prints is a secret if it stands in `${TOKEN:-$(program)}`. */
  addPrinted(program: string, stdout: Uint8Array): void {
    if (stdout.length > MAX_PRINTED_KEPT) return
    this.printed.set(program, (this.printed.get(program) ?? new Set<string>()).add(fromBytes(stdout)))
  }

  masks(flow: Source, templates: Iterable<Source>, inherited: ReadonlyMap<string, Variable>): Masks {
    const used = [flow, ...templates]
      .flatMap((source) => source.lines)
      .flatMap((line) => [...line.matchAll(/\$\{([^}]*)\}/g)].map(([, inside = ""]) => parseExpression(inside)))
    const names = new Set(used.map(({ name }) => name))
    // A shell has settings such as `KEYTIMEOUT=1`, so a short value is a secret only if a template uses it.
    const variables = [...inherited].filter(([name, { value }]) => names.has(name) || isDistinctive(value))
    const defaults = used.flatMap(({ name, fallback }) => (fallback && isSecretName(name) ? [fallback] : []))
    const fetched = [...this.printed].filter(([program]) => defaults.some((one) => one.includes(`$(${program}`)))
    const all = [
      ...this.known,
      ...secretValues(new Map(variables)),
      ...defaults.filter((one) => !one.includes("$(")),
      ...fetched.flatMap(([, texts]) => [...texts]),
    ]
    const text = flow.lines.join("\n")
    return { stepText: masker(all.filter((secret) => text.includes(secret))), anything: masker(all) }
  }
}
