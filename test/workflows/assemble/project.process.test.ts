// A project, from the command.
import { chownSync, readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { describe, expect, test } from "vitest"
import { BACKENDS, base, folderWith, shell, testWith } from "../../support/run.js"
import { json, serve } from "../../support/server.js"

const projectWith = async (files = {}, backend = "builtin") => {
  const server = await serve(({ target }, count) =>
    target.startsWith("/new") ? json(200, { id: `#${count} $(x)` }, [`Set-Cookie: visit=${count}; Path=/`]) : undefined,
  )
  const cwd = folderWith({
    Ainfile: base(server.url, backend),
    ".env": "A=env\nB=env\nC=env\nAPI_TOKEN=hunter2-secret",
    ".env.dev": "B=dev\nC=dev",
    "more.env": "C=more",
    "sub/get.ain": "[Host]\n/get\n[Headers]\nX: ${A} ${B} ${C}",
    "new.ain": "[Host]\n/new\n[Capture]\nA = json $.id\n[Config]\nRemember=true",
    ...files,
  })
  const state = folderWith()
  const run = (script, env = {}) => shell(script, { cwd, env: { XDG_STATE_HOME: state, ...env } })
  const sent = (name = "x") => server.requests.map((request) => request.header(name))
  return { cwd, run, sent }
}

describe.concurrent("an Ainfile", () => {
  for (const backend of BACKENDS) {
    testWith(backend)(`serves a call, a flow and a check from any folder, on ${backend}`, async () => {
      const files = { "sub/here.ain": "[Headers]\nHere: $(cat mark)", mark: "root", "sub/a.flow": "get.ain here.ain" }
      const { run, sent, cwd } = await projectWith(files, backend)
      const script = `cd sub && ain get.ain here.ain && ain test && ain check --strict && cd / && ain ${cwd}/sub/{get,here}.ain`
      expect(await run(script)).toMatchObject({ code: 0, stderr: "" })
      expect([sent(), sent("here")]).toEqual([Array(3).fill("env env env"), Array(3).fill("root")])
    })
  }

  test("a profile lies over .env, and -e over both", async () => {
    const { run, sent } = await projectWith()
    await run("ain sub/get.ain --profile dev; AIN_PROFILE=dev ain sub/get.ain -e more.env; ain sub/get.ain -e more.env")
    expect(sent()).toEqual(["env dev dev", "env dev more", "env env more"])
    expect(await run("ain sub/get.ain --profile deb")).toMatchObject({
      code: 1,
      stderr: 'Error: unknown profile "deb". Did you mean dev\n',
    })
    expect((await run("cd sub; ain completion profiles")).stdout).toBe("dev\n")
  })

  test("nothing is searched for with --no-project, or with no Ainfile", async () => {
    const { run, sent } = await projectWith()
    for (const script of ["cd sub; ain get.ain --no-project", "rm Ainfile; cd sub; ain get.ain"])
      expect((await run(script)).stderr).toContain("Cannot find value for variable A")
    expect(sent()).toEqual([])
  })

  // Only root can give a file away.
  test.runIf(process.getuid() === 0)("a stranger's is refused, and that of the template's owner is not", async () => {
    const { run, sent, cwd } = await projectWith()
    chownSync(join(cwd, "Ainfile"), 4321, 4321)
    expect(await run("ain sub/get.ain")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Ainfile.*belongs.*--no-project/s),
    })
    expect(sent()).toEqual([])
    chownSync(join(cwd, "sub/get.ain"), 4321, 4321)
    expect((await run("ain sub/get.ain")).code).toBe(0)
  })
})

describe.concurrent("Remember=true", () => {
  for (const backend of BACKENDS) {
    testWith(backend)(`keeps captures and cookies until ain forget, on ${backend}`, async () => {
      const { run, sent } = await projectWith({}, backend)
      await run("ain new.ain; ain sub/get.ain; ain sub/get.ain --profile dev; ain forget; ain sub/get.ain")
      expect(sent().slice(1)).toEqual(["#1 $(x) env env", "env dev dev", "env env env"])
      expect(sent("cookie").slice(1)).toEqual(["visit=1", undefined, undefined])
    })
  }

  test("the environment beats it, and neither a failed call nor a flow touches it", async () => {
    const files = { "no.ain": "[Assert]\nstatus == 404", "a.flow": "sub/get.ain\nnew.ain" }
    const { run, sent } = await projectWith(files)
    await run("ain new.ain; ain new.ain no.ain; ain test; A=shell ain sub/get.ain; ain sub/get.ain")
    expect(sent().filter(Boolean)).toEqual(["env env env", "shell env env", "#1 $(x) env env"])
    expect(sent("cookie")[2]).toBeUndefined()
  })
})

test.concurrent("--explain names each source, masks secrets, and runs and sends nothing", async () => {
  const { run, sent, cwd } = await projectWith({ "t.ain": "[Headers]\nAuthorization: ${API_TOKEN}\nRan: $(touch ran)" })
  const { code, stdout } = await run("ain sub/get.ain t.ain --explain --profile dev --vars C=given")
  expect(stdout).toMatch(
    /X: env dev given +# sub\/get.ain:4\nAuthorization: \*\*\* +# t.ain:2\nRan: \$\(touch ran\) +# t.ain:3/,
  )
  expect(stdout).toMatch(/A = env +# .env:1\nB = dev +# .env.dev:1\nC = given +# --vars\nAPI_TOKEN = \*\*\* +# .env:4/)
  expect([code, sent(), readdirSync(cwd).includes("ran")]).toEqual([0, [], false])
})

test.concurrent("ain init makes a project that passes, and overwrites nothing", async () => {
  const { url } = await serve()
  expect(
    (await shell("ain init && ain check --strict && ain hello.ain && ain test", { env: { BASE_URL: url } })).code,
  ).toBe(0)
  const { code, cwd } = await shell("ain init && ain init", { files: { ".env": "MINE=1" } })
  expect([code, readFileSync(join(cwd, ".env"), "utf8")]).toEqual([1, "MINE=1"])
})

test.concurrent("--explain shows GraphQL, and nothing that goes into a password", async () => {
  const text =
    '[Auth]\nType=basic\nUser=u\nPassword=$(printf %s ${C} written-out)\n[GraphQL]\n{ login(password: "hunter3") }'
  const { stdout } = await (await projectWith({ "t.ain": text })).run("ain t.ain --explain --vars C=given-one")
  expect(stdout).toMatch(/Password=\*\*\* +#.*\{ login\(password: "\*\*\*"\) \}.*C = \*\*\*/s)
})
