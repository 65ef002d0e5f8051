/** Locks by name, among the fibers of one process. */
import * as Effect from "effect/Effect"
import type { StoreService } from "../../services/Store.js"

export const makeLocks = (): StoreService["withLock"] => {
  const locks = new Map<string, Effect.Semaphore>()
  return (name, work) => {
    const lock = locks.get(name) ?? Effect.unsafeMakeSemaphore(1)
    locks.set(name, lock)
    return lock.withPermits(1)(work)
  }
}
