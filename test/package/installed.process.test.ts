// The package as users get it: packed, or from a git URL, and installed outside the checkout.
import { execFileSync } from "node:child_process"
import * as fs from "node:fs"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { afterAll, beforeAll, describe, expect, test } from "vitest"
import { startApi } from "../../examples/server.js"
import { folderWith, ROOT, start } from "../support/run.js"

const MANIFEST = JSON.parse(fs.readFileSync(join(ROOT, "package.json"), "utf8"))
// npm needs the user's own settings to reach its registry, but not those of the script that is running.
const npmEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|package_|lifecycle_)/.test(name)),
)
const npm = async (cwd, ...args) => {
  const result = await start("npm", [...args, "--no-audit", "--no-fund", "--prefer-offline"], { cwd, env: npmEnv }).done
  expect(result.code, result.stderr).toBe(0)
  return result.stdout
}

/** The git URL of a copy of the checkout, so that nothing here is built again under the other tests. */
const clone = (changes = {}) => {
  const folder = folderWith()
  for (const name of fs.readdirSync(ROOT).filter((one) => !/^(\.git|node_modules|dist)$/.test(one))) {
    fs.cpSync(join(ROOT, name), join(folder, name), { recursive: true })
  }
  fs.writeFileSync(join(folder, "package.json"), JSON.stringify({ ...MANIFEST, ...changes }))
  execFileSync(
    "sh",
    ["-c", "git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm test"],
    { cwd: folder },
  )
  return `git+file://${folder}`
}

let api
beforeAll(async () => {
  api = await startApi()
})
afterAll(() => api.stop())

const CALL = ["examples/blog/base.ain", "examples/blog/posts/get.ain", "--vars", "POST_ID=1"]
const POST = '{"id":1,"title":"Hello, world","tags":["ain"]}\n'
const run = (program, args, cwd, env) => start(program, args, { cwd, env: { PORT: api.port, ...env } }).done

// A build is slow, and the install below makes a real one. This one copies, and prints to stdout as a build may.
const QUICK_BUILD = {
  scripts: { ...MANIFEST.scripts, build: `cp -Rv "${ROOT}dist" .` },
  // The set-up script takes Rollup as the sign that the build tools are installed.
  devDependencies: { rollup: MANIFEST.devDependencies.rollup },
}

test("packed in a folder that has no build yet, ain makes a call", async () => {
  const source = fileURLToPath(clone(QUICK_BUILD).replace("git+", ""))
  fs.symlinkSync(join(ROOT, "node_modules"), join(source, "node_modules"))
  const folder = folderWith()
  const packed = (await npm(source, "pack", "--silent", "--pack-destination", folder)).trim()
  execFileSync("tar", ["-xzf", packed], { cwd: folder })
  expect((await run(join(folder, "package/dist/ain.cjs"), CALL, ROOT)).stdout).toBe(POST)
})

test("packed from a git URL and installed globally, ain makes a call", async () => {
  const url = clone(QUICK_BUILD)
  const prefix = folderWith()
  const packed = (await npm(prefix, "pack", "--silent", url)).trim()
  await npm(prefix, "install", "--global", "--prefix", prefix, packed)
  expect(fs.readdirSync(join(prefix, "lib/node_modules/ain-effect/dist"))).not.toContain("cache")
  expect((await run(join(prefix, "bin/ain"), CALL, ROOT)).stdout).toBe(POST)
  // The sandbox is not in the bundle, so the launcher must find it among the package's dependencies.
  const scripted = folderWith({ "s.ain": "[Scripts]\nafter s.js\n", "s.js": "throw new Error('it ran')" })
  expect((await run(join(prefix, "bin/ain"), [join(scripted, "s.ain"), ...CALL], ROOT)).stderr).toContain("it ran")
})

describe("installed in a project from a git URL", () => {
  const project = folderWith({ "package.json": '{"type": "module"}' })
  const installed = join(project, "node_modules/ain-effect")
  const command = join(project, "node_modules/.bin/ain")

  const TSC_FLAGS = "--strict --skipLibCheck --module nodenext --target es2022 --types node".split(" ")
  let compiled

  beforeAll(async () => {
    await npm(project, "install", "effect@3", clone())
    // The line that the docs give for a host that uses the platform itself.
    const [, packages] = /^npm install (@effect.*)$/m.exec(fs.readFileSync(join(ROOT, "docs/library.md"), "utf8"))
    await npm(project, "install", ...packages.split(" "))
    fs.cpSync(join(installed, "examples"), join(project, "examples"), { recursive: true })
    fs.cpSync(join(ROOT, "test/fixtures/version-1/host.ts"), join(project, "host.ts"))
    const examples = fs.readdirSync(join(project, "examples/library")).map((name) => `examples/library/${name}`)
    compiled = await run(
      join(ROOT, "node_modules/.bin/tsc"),
      [...TSC_FLAGS, "--typeRoots", join(ROOT, "node_modules/@types"), "--outDir", "out", "host.ts", ...examples],
      project,
    )
  })

  test("the example programs type-check and run, with one copy of effect", async () => {
    expect(compiled).toMatchObject({ code: 0, stdout: "" })
    const outputs = {}
    for (const name of fs.readdirSync(join(project, "out/examples/library"))) {
      const { stdout, stderr } = await run(process.execPath, [`out/examples/library/${name}`], project)
      outputs[name] = stdout + stderr
    }
    expect(outputs).toEqual({
      "send.js": expect.stringContaining(`/posts/1'\n\n200 application/json ${POST}`),
      "promise.js": "true Hello, world\n",
      "platform.js": "Hello, world\n",
      "stream.js": expect.stringMatching(/^Status 200, \d+ bytes\n$/),
      "replace.js": expect.stringMatching(
        /^Pretended to get https:\/\/api.example\/ping\n.*executables are forbidden here on line 2/s,
      ),
    })
    expect((await npm(project, "ls", "effect", "--all", "--parseable")).trim().split("\n")).toHaveLength(1)
  })

  test("a host written against the first release still compiles and works", async () => {
    expect(compiled).toMatchObject({ code: 0, stdout: "" })
    expect(await run(process.execPath, ["out/host.js"], project)).toMatchObject({
      stderr: "",
      stdout: fs.readFileSync(join(ROOT, "test/fixtures/version-1/host.out"), "utf8"),
    })
  })

  test("importing and calling touch nothing of the host's", async () => {
    const program = `import { Effect } from "effect"
      const state = () => JSON.stringify([process.env, process.cwd(), process.eventNames().map(String), process.exitCode])
      const before = state()
      const { Ain } = await import("ain-effect")
      const input = { templates: ${JSON.stringify(CALL.slice(0, 2))}, vars: { POST_ID: "1" } }
      await Effect.runPromise(Effect.flatMap(Ain, (ain) => Effect.flatMap(ain.assemble(input), ain.send)).pipe(Effect.provide(Ain.layer)))
      console.log(state() === before)`
    expect(await run(process.execPath, ["--input-type=module", "-e", program], project)).toMatchObject({
      stdout: "true\n",
      stderr: "",
    })
  })

  test("a code cache that is missing, damaged, foreign or unwritable costs only time", async () => {
    const [cache, HOME] = [join(installed, "dist/cache"), folderWith()]
    const works = async () =>
      expect(await run(command, CALL, project, { HOME })).toMatchObject({ code: 0, stdout: POST, stderr: "" })
    const main = (folder) =>
      join(
        folder,
        fs.readdirSync(folder).find((name) => name.startsWith("bin-")),
      )
    expect(fs.existsSync(cache)).toBe(false)
    await works()
    const { ino } = fs.statSync(main(cache))
    await works()
    expect(fs.statSync(main(cache)).ino).toBe(ino)
    const good = fs.readFileSync(main(cache))
    for (const bad of [
      Buffer.from(good).fill(7, 5000, 9000),
      good.subarray(0, 999),
      Buffer.alloc(0),
      Buffer.from("other\nxother\nx"),
    ]) {
      fs.writeFileSync(main(cache), bad)
      await works()
      expect(fs.readFileSync(main(cache)).equals(bad)).toBe(false)
    }
    // A file in the folder's place cannot be written into, even by root.
    fs.rmSync(cache, { recursive: true })
    fs.writeFileSync(cache, "")
    await works()
    const own = join(HOME, ".cache/ain-effect")
    expect([own, main(own)].map((path) => fs.statSync(path).mode & 0o777)).toEqual([0o700, 0o600])
    expect(await run(command, CALL, project, { HOME: cache })).toMatchObject({ code: 0, stdout: POST, stderr: "" })
  })
})
