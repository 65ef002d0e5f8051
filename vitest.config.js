import { availableParallelism } from "node:os"
import { defineConfig } from "vitest/config"
import { BaseSequencer } from "vitest/node"

// The limit only stops a hang, so it is far above what any test takes on a busy machine. No test sets its own.
const HANG_MS = 900_000
const shared = { testTimeout: HANG_MS, hookTimeout: HANG_MS, maxConcurrency: 3 }

const CLEAN_UP = "test/support/cleanUp.ts"
const STARTS_PROCESSES = "test/**/*.process.test.ts"

/** The test of the installed package takes the longest by far, so the other files should run beside it. */
class InstallFirst extends BaseSequencer {
  async sort(files) {
    const isInstall = ({ moduleId }) => moduleId.endsWith("/installed.process.test.ts")
    return (await super.sort(files)).sort((a, b) => isInstall(b) - isInstall(a))
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: InstallFirst },
    poolOptions: {
      // Loading Effect anew for each file would take most of the quick tests' time.
      threads: { isolate: false, maxThreads: 2, minThreads: 2 },
      // Process tests often wait, so even two cores have room for three files.
      forks: { maxForks: Math.max(3, availableParallelism() - 1) },
    },
    projects: [
      {
        test: {
          ...shared,
          name: "quick",
          pool: "threads",
          include: ["test/**/*.test.ts"],
          exclude: [STARTS_PROCESSES],
          setupFiles: [CLEAN_UP, "test/support/noProcesses.ts"],
        },
      },
      { test: { ...shared, name: "processes", include: [STARTS_PROCESSES], setupFiles: CLEAN_UP } },
    ],
  },
})
