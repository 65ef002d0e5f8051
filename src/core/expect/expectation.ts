/** Assertions and captures, and their outcomes, as data. */

/** The part of a response that a line looks at. */
export type Subject =
  | { readonly kind: "status" | "duration" | "body" }
  | { readonly kind: "header"; readonly name: string; readonly count: boolean }
  | { readonly kind: "json"; readonly path: string; readonly count: boolean }

export const OPERATORS = ["==", "!=", "<", "<=", ">", ">=", "contains", "matches", "exists", "missing"] as const

export type Operator = (typeof OPERATORS)[number]

/** Where a line stands, and how it was written. */
export interface Origin {
  readonly file: string
  readonly line: number
  readonly source: string
}

/** One line of `[Assert]`. */
export interface Assertion extends Origin {
  readonly subject: Subject
  readonly operator: Operator
  /** The right side: JSON if it parses as such, a regular expression for `matches`, or else plain text. */
  readonly expected: string
  /** The right side is one literal value, so it also stands for itself as text. */
  readonly literal: boolean
}

/** One line of `[Capture]`. */
export interface Capture extends Origin {
  readonly name: string
  readonly subject: Subject
}

/** An assertion that did not hold, or a capture that found nothing. */
export interface Miss extends Origin {
  readonly kind: "assertion" | "capture"
  readonly expected: string
  readonly actual: string
}

/** What a request's assertions and captures made of a response. */
export interface Verdict {
  /** There are no misses, and the status is either asserted or below 400. */
  readonly passed: boolean
  readonly misses: ReadonlyArray<Miss>
  readonly captures: Readonly<Record<string, string>>
}

interface Expectations {
  readonly assertions: ReadonlyArray<Assertion>
  readonly captures: ReadonlyArray<Capture>
}

export const looksAt = ({ assertions, captures }: Expectations, kind: Subject["kind"]): boolean =>
  [...assertions, ...captures].some(({ subject }) => subject.kind === kind)

export const assertsStatus = ({ assertions }: Expectations): boolean => looksAt({ assertions, captures: [] }, "status")

/** Unicode mode where the pattern allows it, since that mode refuses needless escapes such as `\-`. */
export const compilePattern = (pattern: string): RegExp => {
  try {
    return new RegExp(pattern, "u")
  } catch {
    return new RegExp(pattern)
  }
}

export const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/
