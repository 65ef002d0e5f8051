/** `ain` itself: a call, or a starter template. */
import * as Effect from "effect/Effect"
import { VERSION } from "../../core/text/version.js"
import { say } from "../../services/streams.js"
import { starter } from "../../workflows/starter.js"
import { writeFiles } from "../../workflows/writeFiles.js"
import { type Handling, runCall } from "../call.js"
import { type Described, describe } from "../command.js"
import { backendOption, envFilesOption, flag, noPrettyOption, operands, value, varsOption } from "../options.js"
import { Terminal } from "../terminal.js"

const writeStarter = (paths: ReadonlyArray<string>): Handling =>
  Effect.gen(function* () {
    const content = yield* starter
    if (paths.length === 0) yield* say((yield* Terminal).stdout, content)
    else yield* writeFiles(paths.map((path) => ({ path, content })))
    return 0
  })

export const callCommand: Described = describe(
  "ain",
  {
    summary: "Merge templates into one HTTP call. A ! opens one in your editor first",
    examples: [
      "ain base.ain get-post.ain --vars ID=1",
      "find . -name '*.ain' | fzf -m | ain base.ain",
      "ain -p base.ain get-post.ain | bash",
    ],
  },
  {
    templates: operands("TEMPLATE[!]..."),
    print: flag("print", "Print the command instead of running it", "p"),
    leave: flag("leave", "Keep the body file after the call", "l"),
    basic: flag("basic", "Print a starter template, or write it to each file", "b"),
    envFiles: envFilesOption,
    vars: varsOption,
    backend: backendOption,
    get: value("get", "NAME", "Print only this capture"),
    noStdin: flag("no-stdin", "Do not read template names from stdin", "n"),
    noPretty: noPrettyOption,
    // The library answers `--version` before this is read, but has no short form for it.
    version: flag("version", "Show the version", "v"),
  },
  (args) => {
    if (args.version) return Effect.flatMap(Terminal, ({ stdout }) => Effect.as(say(stdout, `ain ${VERSION}\n`), 0))
    return args.basic ? writeStarter(args.templates) : runCall(args)
  },
)
