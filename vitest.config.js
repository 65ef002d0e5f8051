import { defineConfig } from "vitest/config"

// The limits only stop a hang. No test measures time.
const shared = { testTimeout: 120_000, hookTimeout: 120_000, maxConcurrency: 3 }

const STARTS_PROCESSES = "test/**/*.process.test.ts"

export default defineConfig({
  test: {
    // Loading Effect anew for each file would take most of the quick tests' time.
    poolOptions: { threads: { isolate: false, maxThreads: 2, minThreads: 2 } },
    projects: [
      {
        test: {
          ...shared,
          name: "quick",
          pool: "threads",
          include: ["test/**/*.test.ts"],
          exclude: [STARTS_PROCESSES],
          setupFiles: "test/support/noProcesses.ts",
        },
      },
      { test: { ...shared, name: "processes", include: [STARTS_PROCESSES] } },
    ],
  },
})
