// Times `each` over 10,000 and 100,000 items, and what the time limit adds to a pattern. Run `npm run build` first.
import { Effect, Layer, ManagedRuntime } from "effect"
import { Ain, Transport } from "../../dist/lib/index.js"

const MAX_RATIO = 11

let body = Buffer.from("")
const transport = Layer.succeed(Transport, { open: () => Effect.succeed({ status: 200, headers: [], body: [body] }) })
const runtime = ManagedRuntime.make(Ain.layerWith(transport))
const ain = await runtime.runPromise(Ain)

/** The median time to read and judge a response with this many items. */
const medianMs = async (line, count, runs) => {
  const items = Array.from({ length: count }, (_, id) => ({ id, name: `item ${id}`, price: id + 0.5 }))
  body = Buffer.from(JSON.stringify({ items }))
  const text = `[Host]\nhttp://localhost\n[Backend]\nbuiltin\n[Assert]\n${line}`
  const request = await runtime.runPromise(ain.assemble({ templates: [{ name: "each.ain", text }] }))
  const times = []
  for (let run = 0; run < runs; run++) {
    const start = performance.now()
    const { passed } = await runtime.runPromise(ain.send(request))
    times.push(performance.now() - start)
    if (!passed) throw new Error(`${line} did not hold`)
  }
  return times.sort((a, b) => a - b)[runs >> 1]
}

for (const line of ["each json $.items[*].price > 0", "each json $.items[*].name matches ^item"]) {
  const small = await medianMs(line, 10_000, 15)
  const large = await medianMs(line, 100_000, 7)
  console.log(`${line}: ${small.toFixed(0)} ms and ${large.toFixed(0)} ms, ${(large / small).toFixed(1)}×`)
  if (large / small > MAX_RATIO) process.exitCode = 1
}

for (const line of ["body contains item", "body matches item"]) {
  console.log(`${line}: ${(await medianMs(line, 1, 2001)).toFixed(3)} ms a call`)
}

await runtime.dispose()
