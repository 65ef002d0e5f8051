// Times the command on `each` over 10,000 and 100,000 items. Run `npm run build` first.
import { execFile } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { createServer } from "node:http"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"

const AIN = fileURLToPath(new URL("../../dist/ain.cjs", import.meta.url))
const MAX_RATIO = 11
const RUNS = 7

let body = ""
const server = createServer((_, response) => response.end(body)).listen(0, "127.0.0.1")
await once(server, "listening")
const cwd = mkdtempSync(join(tmpdir(), "ain-each-"))
writeFileSync(join(cwd, "each.flow"), "each.ain")

/** It rejects if the line does not hold. */
const medianMs = async (line, count) => {
  const items = Array.from({ length: count }, (_, id) => ({ id, name: `item ${id}`, price: id + 0.5 }))
  body = JSON.stringify({ items })
  const host = `[Host]\nhttp://127.0.0.1:${server.address().port}\n[Backend]\nbuiltin`
  writeFileSync(join(cwd, "each.ain"), `${host}\n[Assert]\n${line}`)
  const times = []
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now()
    await promisify(execFile)(process.execPath, [AIN, "test"], { cwd })
    times.push(performance.now() - start)
  }
  return Math.round(times.sort((a, b) => a - b)[RUNS >> 1])
}

try {
  for (const line of ["each json $.items[*].price > 0", "each json $.items[*].name matches ^item"]) {
    const one = await medianMs(line, 1)
    const small = await medianMs(line, 10_000)
    const large = await medianMs(line, 100_000)
    const net = (large - one) / (small - one)
    console.log(`${line}\n  1 item: ${one} ms, 10,000: ${small} ms, 100,000: ${large} ms`)
    console.log(`  ${(large / small).toFixed(1)}×, or ${net.toFixed(1)}× less the time for 1 item`)
    if (large / small > MAX_RATIO) process.exitCode = 1
  }
} finally {
  server.close()
  rmSync(cwd, { recursive: true })
}
