/** Runs regular expressions under a time limit. Only `vm` can stop one that is running. */

import { type Context, createContext, Script } from "node:vm"
import { compilePattern } from "../../core/expect/operators/rightSide.js"
import type { Patterns } from "../../core/expect/tools.js"
import { excerpt } from "../../core/text/display.js"
import { once } from "../../core/text/once.js"

/** A second, and one more for each megabyte, which is far more than a pattern needs unless it backtracks. */
const limitMsFor = (size: number): number => 1000 * (1 + Math.floor(size / 1_000_000))

/** A pattern may hold a variable, and so be new at every call. */
const MAX_KEPT = 1000

const isTimeout = (cause: unknown): boolean =>
  (cause as NodeJS.ErrnoException | undefined)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT"

export const makePatterns = (): Patterns => {
  const compiled = new Map<string, RegExp>()
  const sandbox = once((): readonly [Script, Context] => [new Script("work()"), createContext({})])
  let running: string | undefined

  // A stop skips the rest of this, and so leaves the name behind.
  const named = <A>(pattern: string, run: () => A): A => {
    running = pattern
    const result = run()
    running = undefined
    return result
  }

  const exec = (pattern: string, text: string): RegExpExecArray | null => {
    const expression = compiled.get(pattern) ?? compilePattern(pattern)
    if (compiled.size >= MAX_KEPT) compiled.clear()
    compiled.set(pattern, expression)
    return named(pattern, () => expression.exec(text))
  }

  const guard = <A>(size: number, work: () => A): A => {
    const [script, context] = sandbox()
    const timeout = limitMsFor(size)
    running = undefined
    context.work = work
    try {
      return script.runInContext(context, { timeout, displayErrors: false })
    } catch (cause) {
      if (!isTimeout(cause)) throw cause
      const what = running === undefined ? "the check" : `the pattern ${excerpt(running)}`
      throw new Error(`${what} was stopped after ${timeout / 1000} s`)
    } finally {
      context.work = undefined
    }
  }

  return { guard, named, exec }
}
