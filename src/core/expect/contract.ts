/** A description of the API, as one more judge of a call. */
import type { Content, Received } from "../http/received.js"
import type { Mask } from "../values/mask.js"
import type { Assertion, Verdict } from "./expectation.js"

export interface Judging {
  readonly received: Received
  readonly content: () => Content
  readonly assertions: ReadonlyArray<Assertion>
}

export type ContractJudge = (judging: Judging) => Pick<Verdict, "misses" | "warnings">

/** A breach shows a value that no line of the user's asked for, so it is masked here. */
export const withContract = (
  verdict: Verdict,
  { misses, warnings }: ReturnType<ContractJudge>,
  maskOf: () => Mask,
): Verdict => {
  if (misses.length + warnings.length === 0) return verdict
  const mask = maskOf()
  return {
    ...verdict,
    passed: verdict.passed && misses.length === 0,
    misses: verdict.misses.concat(
      misses.map((miss) => ({ ...miss, source: mask(miss.source), actual: mask(miss.actual) })),
    ),
    warnings: verdict.warnings.concat(warnings.map((warning) => ({ ...warning, message: mask(warning.message) }))),
  }
}
