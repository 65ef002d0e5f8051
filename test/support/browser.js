// A real browser: the Chromium on PATH, with no window.
import { spawnSync } from "node:child_process"
import { chromium } from "playwright-core"

/** Gives the result of `use`, which gets a blank page. The test must be a `testWith("chromium")`. */
export const withPage = async (use) => {
  const executablePath = spawnSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).stdout.trim()
  // No name but localhost resolves, so neither a page nor the browser itself can leave this machine.
  const args = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"]
  const browser = await chromium.launch({ executablePath, args })
  try {
    return await use(await browser.newPage())
  } finally {
    await browser.close()
  }
}
