// What a response is judged to be does not depend on the backend, or on its settings files.
import { statSync } from "node:fs"
import { join } from "node:path"
import { brotliCompressSync, deflateRawSync, gzipSync } from "node:zlib"
import { describe, expect, test } from "vitest"
import { ain, BACKENDS, base, call, folderWith, testWith } from "../../support/run.js"
import { json, reply, serve } from "../../support/server.js"

describe.concurrent.each(BACKENDS)("on %s", (backend) => {
  const test = testWith(backend)

  test("a 101 is a status, and hides no failure beside it", async () => {
    const server = await serve(({ target }) =>
      target === "/" ? "HTTP/1.1 101 X\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n" : undefined,
    )
    const files = {
      "up.ain": `${base(server.url, backend)}[Assert]\nstatus == 101`,
      "a.flow": "up.ain",
      "bad.ain": base(`${server.url}/status/500`),
      "b.flow": "bad.ain",
    }
    const { code, stdout } = await ain(["test", "--jobs", "1"], { files })
    expect([code, stdout]).toEqual([1, expect.stringMatching(/^PASS a.flow.*FAIL b.flow/s)])
    expect((await ain(["up.ain"], { files })).code).toBe(0)
  })

  for (const [coding, encode] of Object.entries({ gzip: gzipSync, br: brotliCompressSync, deflate: deflateRawSync })) {
    test(`assertions and captures read a body in ${coding}`, async () => {
      const server = await serve(() => reply(200, encode('{"id":7}'), [`Content-Encoding: ${coding}`]))
      const template = `${base(server.url, backend)}[Headers]\nAccept-Encoding: ${coding}\n[Assert]\nbody contains id\n[Capture]\nID = json $.id`
      expect(await call(template, { args: ["--get", "ID"] })).toMatchObject({ code: 0, stdout: "7\n" })
    })
  }

  test("a body that cannot be had passes nothing", async () => {
    const broken = reply(200, gzipSync("secret".repeat(9)).fill(0, 12, 20), ["Content-Encoding: gzip"])
    const server = await serve(({ target }) => (target === "/broken" ? broken : reply(401, "secret")))
    for (const path of ["/broken", "/refused"]) {
      expect((await call(`${base(server.url + path, backend)}[Assert]\nstatus > 0\nbody != secret`)).code, path).toBe(1)
    }
  })

  test("its settings file changes nothing that is read, and its proxy still applies", async () => {
    const proxy = await serve(({ target }) =>
      target.endsWith("/moved")
        ? reply(302, "ok", ["Location: /"])
        : reply(200, '{"b":1,"a":2}', ["Content-Type: application/json"]),
    )
    const httpie = {
      disable_update_warnings: true,
      default_options: ["--pretty=all", "-v", "--follow", "--output=stray", `--proxy=http:${proxy.url}`],
    }
    const HOME = folderWith({
      ".curlrc": `# mine\n-w "\\n"\ninclude\nlocation\n-o stray\nfail\nproxy = "${proxy.url}"\n`,
      ".wgetrc": `save_headers = on\nquiet = on\noutput_document = stray\nmax_redirect = 9\nhttp_proxy = ${proxy.url}\n`,
      "config.json": JSON.stringify(httpie),
    })
    const files = {
      "t.ain": `${base("http://localhost:1", backend)}[Assert]\nbody matches ^\\{"b":1,"a":2\\}$`,
      "moved.ain": `${base("http://localhost:1/moved", backend, backend === "wget" ? "--max-redirect=0" : undefined)}[Assert]\nstatus == 302`,
      "a.flow": "t.ain\nmoved.ain",
    }
    const env = { HOME, HTTPIE_CONFIG_DIR: HOME, ...(backend === "builtin" && { http_proxy: proxy.url }) }
    for (const args of [["test"], ["t.ain"]]) {
      const { code, stdout, stderr, cwd } = await ain(args, { files, env })
      expect([code, statSync(join(cwd, "stray"), { throwIfNoEntry: false })?.size ?? 0], stdout + stderr).toEqual([
        0, 0,
      ])
    }
  })

  test("a failure shows the request as it was sent", async () => {
    const options =
      { wget: "--user=ann --password=hush-hush --auth-no-challenge", httpie: "-a ann:hush-hush" }[backend] ??
      "-u ann:hush-hush"
    const files = { "t.ain": base(`${(await serve()).url}/status/500`, backend, options), "a.flow": "t.ain" }
    const { stdout } = await ain(["test"], { files })
    expect([
      stdout.includes("Authorization: Basic ***\n"),
      /User-Agent: \w/.test(stdout),
      /hush|YW5u/.test(stdout),
    ]).toEqual([true, true, false])
  })

  test("an option that fails a 401 keeps a capture back", async () => {
    const server = await serve(() => reply(401, "error page"))
    const [options, code] = { wget: ["-q", 1], httpie: ["--check-status", 4] }[backend] ?? ["-sS --fail", 22]
    const result = await call(`${base(server.url, backend, options)}[Capture]\nT = body`, { args: ["--get", "T"] })
    expect(result).toMatchObject({ code, stdout: "", stderr: expect.stringContaining("401") })
  })
})

describe.concurrent("curl's options work with an assertion as they do without", () => {
  const download = () => serve(() => reply(200, "new", ['Content-Disposition: attachment; filename="../named"']))
  for (const [options, file] of [
    ["--create-dirs -o a/b/c", "a/b/c"],
    ["--create-dirs --output-dir d -O", "d/remote"],
    ["-OJ", "named"],
    ["--no-clobber -o old", "old.1"],
    ["-K settings", "from-settings"],
  ]) {
    testWith("curl")(options, async () => {
      const template = base(`${(await download()).url}/remote`, "curl", `-sS ${options}`)
      for (const rest of ["", "[Assert]\nbody == new"]) {
        const result = await call(template + rest, { files: { old: "old", settings: 'output = "from-settings"' } })
        expect([result.code, result.stdout, result.read(file), result.read("old")]).toEqual([0, "", "new", "old"])
      }
    })
  }

  test("--expand-data gives a body, so no length is added", async () => {
    const { stdout } = await call(`${base("h", "curl", "--expand-data a={{b}}")}[Method]\nPOST`, { args: ["-p"] })
    expect(stdout).toBe("curl '--expand-data' 'a={{b}}' \\\n  -X 'POST' \\\n  'h'\n")
  })
})

test("a line with two readings warns in a call and in a flow", async () => {
  const files = {
    "t.ain": `${base((await serve(() => json(200, [{ a: 1 }, {}]))).url)}[Assert]\njson $[*].a exists`,
    "a.flow": "t.ain",
  }
  for (const args of [["t.ain"], ["test"]]) {
    expect(await ain(args, { files })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('"each json $[*].a exists" or "any json'),
    })
  }
})
