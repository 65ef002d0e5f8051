// Times the installed command beside its peers. `npm run bench -- start flow` runs only the groups named.
import { execFileSync, spawn, spawnSync } from "node:child_process"
import { once } from "node:events"
import * as fs from "node:fs"
import * as os from "node:os"
import { dirname, join } from "node:path"
import { inputs, MANY } from "./inputs.js"
import { LSP } from "./lsp.js"

const folder = fs.mkdtempSync(join(os.tmpdir(), "ain-bench-"))
const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env
const env = {
  ...inherited,
  PATH: `${folder}/node_modules/.bin:${folder}/venv/bin:${process.env.PATH}`,
  HTTPIE_CONFIG_DIR: `${folder}/httpie`,
  XDG_STATE_HOME: `${folder}/state`,
}

const install = () => {
  const quiet = { stdio: ["ignore", "ignore", "inherit"], cwd: folder }
  execFileSync("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", folder], { ...quiet, cwd: "." })
  const [packed] = fs.readdirSync(folder)
  execFileSync(
    "npm",
    ["install", "--silent", "--ignore-scripts", "--prefix", folder, `./${packed}`, "httpyac@6", "newman@6"],
    quiet,
  )
  if (spawnSync("http", ["--version"]).error)
    execFileSync("sh", ["-c", "python3 -m venv venv && venv/bin/pip install -q httpie"], quiet)
}

/** Runs one command with its output into a pipe, and gives the milliseconds that it took. */
const time = (command, extra = {}) => {
  const [program, ...args] = command.includes("|") ? ["bash", "-o", "pipefail", "-c", command] : command.split(" ")
  fs.rmSync(join(folder, "out"), { recursive: true, force: true })
  const started = performance.now()
  const result = spawnSync(program, args, {
    cwd: folder,
    env: { ...env, ...extra },
    stdio: ["ignore", "pipe", "pipe"],
    maxBuffer: 1e8,
  })
  if (result.status !== 0) throw new Error(`${command.slice(0, 80)} failed: ${result.error ?? result.stderr}`)
  return performance.now() - started
}

const peakMegabytes = (command) => {
  time(command, { NODE_OPTIONS: `--require ${folder}/memory.cjs` })
  return (Number(fs.readFileSync(join(folder, "memory"), "utf8")) * 1024) / 1e6
}

/** Each round runs every command once, so that a slow moment hits them all alike. The first round only warms up. */
const medians = (rounds, commands) => {
  const names = Object.keys(commands)
  const samples = Array.from({ length: rounds + 1 }, () => names.map((name) => time(commands[name]))).slice(1)
  return names.map((name, index) => [name, samples.map((round) => round[index]).sort((a, b) => a - b)[rounds >> 1]])
}

const groups = (url) => {
  const baseline = "node baseline.cjs"
  const get = "ain base.ain get.ain --vars ID=1"
  const flow = (steps) => `ain test ${steps}.flow --backend builtin`
  const ticks = (count, more) => `ain base.ain ticks.ain ${more} --vars COUNT=${count} | cat >/dev/null`
  const diff = (size, profile) =>
    `ain diff base.ain diff.ain --profile base --profile ${profile} --vars SIZE=${size} | cat; test $? = 1`
  const download = "ain base.ain gigabyte.ain"
  // A check is a name, the figure, and its limit. Times are in `t`, by the names of the commands.
  return {
    start: {
      rounds: 41,
      commands: {
        baseline,
        curl: get,
        "curl with a flag": `${get} -n`,
        project: "ain project/get.ain --vars ID=1",
        builtin: `${get} --backend builtin`,
        print: `${get} -p`,
        HTTPie: `http --ignore-stdin ${url}/posts/1`,
        httpYac: "httpyac send get.http --all",
        newman: "newman run 1.postman.json --silent",
      },
      checks: (t) => [
        ["curl / baseline", t.curl / t.baseline, 1.7],
        ["curl with a flag / baseline", t["curl with a flag"] / t.baseline, 2.4],
        ["project / baseline", t.project / t.baseline, 2.4],
        ["builtin / baseline", t.builtin / t.baseline, 2.4],
        ["print / baseline", t.print / t.baseline, 2.4],
      ],
    },
    size: {
      rounds: 11,
      commands: {
        baseline,
        "1 MB line": "ain base.ain line-1.ain",
        "10 MB line": "ain base.ain line-10.ain",
        "20,000 lines": "ain base.ain lines-1.ain",
        "200,000 lines": "ain base.ain lines-10.ain",
        "1,000 files": `ain base.ain ${MANY.join(" ")}`,
        "16 sleeps": "ain base.ain sleep.ain",
      },
      checks: (t) => [
        ["10 MB line / baseline", t["10 MB line"] / t.baseline, 10],
        ["10 MB line / a tenth", t["10 MB line"] / t["1 MB line"], 12],
        ["200,000 lines / baseline", t["200,000 lines"] / t.baseline, 6],
        ["200,000 lines / a tenth", t["200,000 lines"] / t["20,000 lines"], 12],
        ["1,000 files / baseline", t["1,000 files"] / t.baseline, 8],
        ["(16 sleeps - baseline) / one sleep", (t["16 sleeps"] - t.baseline) / 500, 2],
      ],
    },
    download: {
      rounds: 5,
      commands: {
        "curl alone": `curl -sS ${url}/gigabyte | cat >/dev/null`,
        curl: `${download} | cat >/dev/null`,
        builtin: `${download} --backend builtin | cat >/dev/null`,
      },
      checks: (t) => [
        ["curl / curl alone", t.curl / t["curl alone"], 2.5],
        ["builtin / curl alone", t.builtin / t["curl alone"], 2.5],
        ["peak MB through curl", peakMegabytes(`${download} | cat >/dev/null`), 150],
        ["peak MB with builtin", peakMegabytes(`${download} --backend builtin | cat >/dev/null`), 150],
      ],
    },
    flow: {
      before: "ain import 2000.postman.json --out imported",
      rounds: 11,
      commands: {
        "node:http loop": "node loop.cjs",
        "200 steps": flow(200),
        "2,000 steps": flow(2000),
        "in a project": flow("project/2000"),
        "its import": "ain test imported",
      },
      checks: (t) => [
        ["2,000 steps / node:http loop", t["2,000 steps"] / t["node:http loop"], 2.5],
        ["in a project / node:http loop", t["in a project"] / t["node:http loop"], 3],
        ["2,000 steps / 200 steps", t["2,000 steps"] / t["200 steps"], 11],
        ...[200, 2000, 20_000].map((steps) => [`peak MB for ${steps} steps`, peakMegabytes(flow(steps)), 150]),
      ],
    },
    peers: {
      before: "ain import 2000.postman.json --keep-scripts --out kept",
      rounds: 3,
      commands: {
        "node:http loop": "node loop.cjs",
        "2,000 kept scripts": "ain test kept",
        httpYac: "httpyac send 2000.http --all",
        newman: "newman run 2000.postman.json --silent",
      },
      checks: (t) => [["2,000 kept scripts / newman", t["2,000 kept scripts"] / t.newman, 0.5]],
    },
    suite: {
      rounds: 3,
      commands: {
        "1,000 rows": flow("1000-rows"),
        "10,000 rows": flow("10000-rows"),
        "each of 10,000": `${flow("each")} --vars COUNT=10000`,
        "each of 100,000": `${flow("each")} --vars COUNT=100000`,
      },
      checks: (t) => [
        ["10,000 / 1,000 rows", t["10,000 rows"] / t["1,000 rows"], 11],
        ["peak MB for 10,000 rows", peakMegabytes(flow("10000-rows")), 200],
        ["each of 100,000 / of 10,000", t["each of 100,000"] / t["each of 10,000"], 11],
      ],
    },
    json: {
      rounds: 1,
      commands: { "100 MB, singular paths": flow("singular"), "100 MB, wildcards": flow("wildcard") },
      checks: () =>
        ["singular", "wildcard"].map((name) => [`peak MB for ${name} paths`, peakMegabytes(flow(name)), 1500]),
    },
    stream: {
      rounds: 3,
      commands: {
        "any of 10,000": ticks(10_000, "any.ain"),
        "any of 100,000": ticks(100_000, "any.ain"),
        "count of 10,000": ticks(10_000, "count.ain"),
        "count of 100,000": ticks(100_000, "count.ain"),
      },
      checks: (t) => {
        const watched = (count) => peakMegabytes(ticks(count, "--select '$.n'"))
        return [
          ["any of 100,000 / of 10,000", t["any of 100,000"] / t["any of 10,000"], 12],
          ["count of 100,000 / of 10,000", t["count of 100,000"] / t["count of 10,000"], 12],
          ["memory of 3,000,000 / of 300,000", watched(3_000_000) / watched(300_000), 1.25],
        ]
      },
    },
    contract: {
      rounds: 11,
      commands: {
        baseline,
        "2,000 steps": flow(2000),
        "with a contract": flow("contract"),
        "5 MB of JSON": "ain base.ain get.ain json.ain --vars ID=1",
        "5 MB of YAML": "ain base.ain get.ain yaml.ain --vars ID=1",
      },
      checks: (t) => [
        ["with a contract / without", t["with a contract"] / t["2,000 steps"], 1.5],
        ["5 MB of JSON / baseline", t["5 MB of JSON"] / t.baseline, 10],
        ["5 MB of YAML / baseline", t["5 MB of YAML"] / t.baseline, 10],
      ],
    },
    ls: {
      rounds: 5,
      commands: { baseline, "2,000 templates": "ain ls catalog" },
      checks: (t) => [["seconds for 2,000 templates", t["2,000 templates"] / 1000, 1]],
    },
    diff: {
      rounds: 5,
      commands: {
        "1 MB, a few": diff(1, "few"),
        "10 MB, a few": diff(10, "few"),
        "1 MB, nothing in common": diff(1, "other"),
        "10 MB, nothing in common": diff(10, "other"),
      },
      checks: (t) =>
        ["a few", "nothing in common"].map((kind) => [
          `10 / 1 MB, ${kind}`,
          t[`10 MB, ${kind}`] / t[`1 MB, ${kind}`],
          12,
        ]),
    },
    history: {
      // A full history, so that each recorded call also drops an entry.
      before: "seq 200 | xargs -P 2 -I {} ain -n history/on.ain --backend builtin",
      rounds: 41,
      commands: Object.fromEntries(
        ["builtin", "curl"].flatMap((backend) => [
          [backend, `ain history/off.ain --backend ${backend}`],
          [`${backend}, recorded`, `ain history/on.ain --backend ${backend}`],
        ]),
      ),
      checks: (t) =>
        ["builtin", "curl"].map((name) => [`${name}, recorded / not`, t[`${name}, recorded`] / t[name], 1.1]),
    },
    lsp: LSP,
    import: {
      rounds: 5,
      commands: {
        "200 operations": "ain import 200.json --out out",
        "2,000 operations": "ain import 2000.json --out out",
        "200 Postman requests": "ain import 200.postman.json --out out",
        "2,000 Postman requests": "ain import 2000.postman.json --out out",
      },
      checks: (t) => [
        ["2,000 / 200 operations", t["2,000 operations"] / t["200 operations"], 12],
        ["2,000 / 200 Postman requests", t["2,000 Postman requests"] / t["200 Postman requests"], 12],
      ],
    },
  }
}

const server = spawn(process.execPath, [new URL("server.js", import.meta.url).pathname], {
  stdio: ["pipe", "pipe", "inherit"],
})
try {
  const url = `http://127.0.0.1:${String(await once(server.stdout, "data")).trim()}`
  install()
  for (const [name, content] of Object.entries(inputs(url))) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true })
    fs.writeFileSync(join(folder, name), content)
  }
  console.log(`Node ${process.version} on ${os.type()}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model}`)
  const wanted = process.argv.slice(2)
  for (const [group, { before, rounds, commands, measure, checks }] of Object.entries(groups(url))) {
    if (wanted.length > 0 && !wanted.includes(group)) continue
    console.log(`\n${group}: medians of ${rounds} rounds`)
    if (before) time(before)
    const times = measure ? await measure(rounds, folder, env) : medians(rounds, commands)
    for (const [name, ms] of times) console.log(`  ${name.padEnd(36)}${ms.toFixed(0).padStart(7)} ms`)
    for (const [name, figure, limit] of checks(Object.fromEntries(times))) {
      console.log(
        `  ${name.padEnd(36)}${figure.toFixed(2).padStart(7)}    ${figure <= limit ? "within" : "OVER"} ${Number(limit.toFixed(2))}`,
      )
      if (figure > limit) process.exitCode = 1
    }
  }
} finally {
  server.stdin.end()
  fs.rmSync(folder, { recursive: true, force: true })
}
