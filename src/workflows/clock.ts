/** Measures elapsed time on Effect's `Clock`, so that a test can control it. */
import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as DefaultServices from "effect/DefaultServices"

/** Milliseconds, with fractions, on a clock that never goes back. Only differences have meaning. */
export const monotonicMs = (clock: Clock.Clock): number => Number(clock.unsafeCurrentTimeNanos()) / 1e6

/** Whether the clock follows Node's timers, which a test's clock does not. */
export const isRealTime = (clock: Clock.Clock): boolean =>
  clock === Context.get(DefaultServices.liveServices, Clock.Clock)
