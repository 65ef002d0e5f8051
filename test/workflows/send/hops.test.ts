import { Effect } from "effect"
import { expect, test, vi } from "vitest"
import { withAin } from "../../support/library.js"
import { reply, serve } from "../../support/server.js"

const call = (ain, url, rest) =>
  ain.call({ templates: [{ name: "t", text: `[Host]\n${url}\n[Backend]\nbuiltin\n${rest}` }] })

test("a response has every hop of every try, and lasts as long as the last try's", async () => {
  const server = await serve(({ target }, count) => (target === "/landed" ? reply(count < 4 ? 503 : 200) : undefined))
  const { hops, durationMs, earlier } = await withAin((ain) =>
    call(ain, `${server.url}/redirect/302`, "[BackendOptions]\n-L\n[Config]\nRetry=3\nRetryDelay=0"),
  )
  expect(
    hops.map(({ attempt, request, response }) => [attempt, new URL(request.url).pathname, response.status]),
  ).toEqual([
    [1, "/redirect/302", 302],
    [1, "/landed", 503],
    [2, "/redirect/302", 302],
    [2, "/landed", 200],
  ])
  expect([durationMs, earlier.length]).toEqual([hops[2].times.totalMs + hops[3].times.totalMs, 1])
  expect(Object.keys(hops[0].times).sort()).toEqual(["connectMs", "firstByteMs", "totalMs"])
})

test("a duration holds none of the wait for a connection to settle", async () => {
  const server = await serve()
  // The clock stands still but for that wait, which is the only timer of 100 ms.
  let now = 0
  const realTimeout = setTimeout
  const spies = [
    vi.spyOn(performance, "now").mockImplementation(() => now),
    vi.spyOn(globalThis, "setTimeout").mockImplementation((work, ms) =>
      realTimeout(() => {
        now += ms === 100 ? ms : 0
        work()
      }, ms),
    ),
  ]
  const { durationMs } = await withAin((ain) =>
    Effect.zipRight(call(ain, server.url, ""), call(ain, server.url, "[Body]\nx")),
  ).finally(() => {
    for (const spy of spies) spy.mockRestore()
  })
  expect([now, durationMs, server.sockets.length]).toEqual([100, 0, 1])
})
