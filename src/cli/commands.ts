/** The one definition of the command line. Parsing, help and completion are all derived from it. */
import * as Options from "@effect/cli/Options"
import { BACKEND_NAMES } from "../core/http/request.js"

/** `normalise` puts this before each value, so that `@effect/cli` never takes one for a flag, or trims it. */
export const VALUE_MARK = ":"

/** An option, and what it means to leave it out. */
export interface Definition<A> {
  readonly option: Options.Options<A>
  readonly absent: A
}

const described = <A>(option: Options.Options<A>, description: string, alias?: string): Options.Options<A> =>
  Options.withDescription(alias === undefined ? option : Options.withAlias(option, alias), description)

const flag = (name: string, description: string, alias?: string): Definition<boolean> => ({
  option: described(Options.boolean(name), description, alias),
  absent: false,
})

/** `placeholder` is shown in help. Completion offers files for `FILE` and `PATH`, and each choice of `a|b`. */
const values = (name: string, placeholder: string, description: string, alias?: string): Definition<Array<string>> => {
  const one = described(Options.withPseudoName(Options.text(name), placeholder), description, alias)
  return {
    option: Options.map(Options.repeated(one), (all) => all.map((value) => value.slice(VALUE_MARK.length))),
    absent: [],
  }
}

/** The last one given wins, so that a flag can override one in an alias. */
const value = (name: string, placeholder: string, description: string): Definition<string | undefined> => ({
  option: Options.map(values(name, placeholder, description).option, (all) => all.at(-1)),
  absent: undefined,
})

const help = flag("help", "Show this help", "h")
const env = values("env", "FILE", "Read variables from FILE, not .env. May repeat", "e")
const vars = values("vars", "NAME=VALUE...", "Set variables. Comes after the file names")
const backend = value("backend", BACKEND_NAMES.join("|"), "Override the backend")
const noPretty = flag("no-pretty", "On a terminal, do not indent or colour")

export interface Command<A> {
  /** What follows `ain`. */
  readonly usage: string
  readonly summary: string
  readonly options: { readonly [Name in keyof A]: Definition<A[Name]> }
  readonly examples: ReadonlyArray<string>
}

export type AnyCommand = Command<Record<string, unknown>>

export type FlagsOf<C> = C extends Command<infer A> ? A : never

export const call = {
  usage: "[FLAGS] TEMPLATE[!]... [--vars NAME=VALUE...]",
  summary: "Merge templates into one HTTP call. A ! opens one in your editor first",
  options: {
    print: flag("print", "Print the command instead of running it", "p"),
    leave: flag("leave", "Keep the body file after the call", "l"),
    basic: flag("basic", "Print a starter template, or write it to each file", "b"),
    env,
    vars,
    backend,
    get: value("get", "NAME", "Print only this capture"),
    noStdin: flag("no-stdin", "Do not read template names from stdin", "n"),
    noPretty,
    version: flag("version", "Show the version", "v"),
    help,
  },
  examples: [
    "ain base.ain get-post.ain --vars ID=1",
    "find . -name '*.ain' | fzf -m | ain base.ain",
    "ain -p base.ain get-post.ain | bash",
  ],
}

export const subcommands = {
  test: {
    usage: "test [FLAGS] [FILE|FOLDER...] [--vars NAME=VALUE...]",
    summary: "Run flows of calls, with assertions and captures",
    options: {
      env,
      vars,
      backend,
      jobs: value("jobs", "N", "Run at most N flows at once. The default is 4"),
      junit: value("junit", "FILE", "Write a JUnit XML report"),
      json: value("json", "FILE", "Write a JSON report"),
      noPretty,
      help,
    },
    examples: ["ain test", "ain test flows -e staging.env --junit report.xml"],
  },
  check: {
    usage: "check [FLAGS] [FILE|FOLDER...]",
    summary: "Find faults in templates and flows, running nothing",
    options: {
      strict: flag("strict", "Exit 1 on a warning too"),
      format: value("format", "text|line", "For people, or a line each for editors"),
      env,
      vars,
      noPretty,
      help,
    },
    examples: ["ain check", "ain check --strict --format line api"],
  },
  import: {
    usage: "import [FLAGS] FILE|-",
    summary: "Make templates from curl, Postman or OpenAPI",
    options: {
      out: value("out", "PATH", "The template, or the folder, to write"),
      environment: value("environment", "FILE", "A Postman environment"),
      help,
    },
    examples: ["pbpaste | ain import - --out login.ain", "ain import openapi.yaml --out api"],
  },
  completion: {
    usage: "completion bash|zsh|fish",
    summary: "Print a completion script for your shell",
    options: { help },
    examples: ['eval "$(ain completion bash)"', "ain completion fish | source"],
  },
}

export type SubcommandName = keyof typeof subcommands
