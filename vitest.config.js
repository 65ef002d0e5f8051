import { defineConfig } from "vitest/config"

export default defineConfig({
  // The limits only stop a hang. No test measures time.
  test: { include: ["test/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000, maxConcurrency: 3 },
})
