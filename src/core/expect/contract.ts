/** A description of the API, as one more judge of a call. */
import type { Content, Received } from "../http/received.js"
import type { Assertion, Verdict } from "./expectation.js"

export interface Judging {
  readonly received: Received
  readonly content: () => Content
  readonly assertions: ReadonlyArray<Assertion>
}

export type ContractJudge = (judging: Judging) => Pick<Verdict, "misses" | "warnings">

export const withContract = (verdict: Verdict, { misses, warnings }: ReturnType<ContractJudge>): Verdict => ({
  ...verdict,
  passed: verdict.passed && misses.length === 0,
  misses: verdict.misses.concat(misses),
  warnings: verdict.warnings.concat(warnings),
})
