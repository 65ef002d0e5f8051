/** `ain` itself: a call, or a starter template. */

import * as Effect from "effect/Effect"
import { VERSION } from "../../core/text/version.js"
import { starter } from "../../workflows/starter.js"
import { writeFiles } from "../../workflows/writeFiles.js"
import { runCall } from "../call.js"
import { type CliCommand, defineCommand, updatingSnapshots } from "../command.js"
import { type CommandEffect, writeStdout } from "../handler.js"
import { flag, operands, SHARED, value, valuesIfAny } from "../options.js"

const writeStarter = (paths: ReadonlyArray<string>): CommandEffect =>
  Effect.gen(function* () {
    const content = yield* starter
    if (paths.length === 0) yield* writeStdout(content)
    else yield* writeFiles(paths.map((path) => ({ path, content })))
    return 0
  })

export const callCommand: CliCommand = defineCommand(
  "ain",
  {
    summary: "Merge templates into one HTTP call. A ! opens one in your editor first",
    examples: [
      "ain base.ain get-post.ain --vars ID=1",
      "ain POST /posts title=Tea --save create.ain",
      "ain ls | fzf | ain",
    ],
  },
  {
    templates: operands("TEMPLATE[!]..."),
    vars: SHARED.vars,
    profile: SHARED.profile,
    envFiles: SHARED.envFiles,
    backend: SHARED.backend,
    headers: valuesIfAny("header", "TEXT", "Set a header", "H"),
    body: value("body", "FILE", "Send FILE, or stdin"),
    form: flag("form", "Send items as a form"),
    save: value("save", "FILE", "Save as a template"),
    share: flag("share", "Print it for others"),
    print: flag("print", "Print the command instead of running it", "p"),
    include: SHARED.include,
    select: SHARED.select,
    get: value("get", "NAME", "Print only this capture"),
    output: SHARED.output,
    fail: flag("fail", "Exit 22 on a status of 400 or more"),
    verbose: SHARED.verbose,
    showSecrets: SHARED.showSecrets,
    updateSnapshots: SHARED.updateSnapshots,
    explain: flag("explain", "Show the merged template. Send nothing"),
    basic: flag("basic", "Print a starter", "b"),
    leave: flag("leave", "Keep body file", "l"),
    noStdin: flag("no-stdin", "Ignore stdin", "n"),
    noPretty: SHARED.noPretty,
    seed: SHARED.seed,
    noProject: SHARED.noProject,
    // The library answers `--version` before this is read, but has no short form for it.
    version: flag("version", "Show the version", "v"),
  },
  (args) => {
    if (args.version) return Effect.as(writeStdout(`ain ${VERSION}\n`), 0)
    return args.basic ? writeStarter(args.templates) : updatingSnapshots(args, "stderr", runCall(args))
  },
)
