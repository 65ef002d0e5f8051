/** Completion scripts. Those of `@effect/cli` know nothing of file names or of a command that has subcommands and operands. */

import { shellQuote } from "../core/backends/command.js"
import { type AnyCommand, call, subcommands } from "./commands.js"
import { type DescribedFlag, describeFlags } from "./help.js"

export const SHELLS = ["bash", "zsh", "fish"] as const

const NAMES = Object.keys(subcommands)
const COMMANDS: ReadonlyArray<readonly [string, AnyCommand]> = [...Object.entries(subcommands), ["*", call]]

const namesOf = ({ short, long }: DescribedFlag): Array<string> => (short ? [short, long] : [long])
const takesFile = ({ placeholder }: DescribedFlag): boolean => placeholder === "FILE" || placeholder === "PATH"
const choicesOf = ({ placeholder }: DescribedFlag): string =>
  placeholder?.includes("|") ? placeholder.replaceAll("|", " ") : ""

/** File names are left to bash, which quotes them properly. */
const bash = (): string => {
  const valued = new Map(
    COMMANDS.flatMap(([, command]) => describeFlags(command)).flatMap((flag) =>
      flag.placeholder ? [[flag.long, flag]] : [],
    ),
  )
  const afterFlag = [...valued.values()].map((flag) =>
    takesFile(flag)
      ? `    ${namesOf(flag).join("|")}) return ;;`
      : `    ${namesOf(flag).join("|")}) compopt +o default 2>/dev/null; COMPREPLY=($(compgen -W "${choicesOf(flag)}" -- "$current")); return ;;`,
  )
  const flags = COMMANDS.map(
    ([name, command]) => `    ${name}) words="${describeFlags(command).flatMap(namesOf).join(" ")}" ;;`,
  )
  return `_ain() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} words file
  COMPREPLY=()
  [[ $current == = ]] && current=
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD-2]}
  case $previous in
${afterFlag.join("\n")}
  esac
  case \${COMP_WORDS[1]} in
${flags.join("\n")}
  esac
  if [[ $current == -* ]]; then
    COMPREPLY=($(compgen -W "$words" -- "$current"))
  elif [[ $previous == completion ]]; then
    COMPREPLY=($(compgen -W "${SHELLS.join(" ")}" -- "$current"))
  elif ((COMP_CWORD == 1)); then
    COMPREPLY=($(compgen -W "${NAMES.join(" ")}" -- "$current"))
    if ((\${#COMPREPLY[@]})); then
      compopt -o filenames 2>/dev/null
      while IFS= read -r file; do COMPREPLY+=("$file"); done < <(compgen -f -- "$current")
    fi
  fi
}
complete -o default -F _ain ain
`
}

const zsh = (): string => {
  const specs = (flag: DescribedFlag): Array<string> => {
    const action = takesFile(flag) ? "_files" : choicesOf(flag) ? `(${choicesOf(flag)})` : " "
    return namesOf(flag).map((name) =>
      shellQuote(`*${name}[${flag.description}]${flag.placeholder ? `:value:${action}` : ""}`),
    )
  }
  const cases = COMMANDS.map(([name, command]) => {
    const first = `'1:template:{_alternative "commands:command:(${NAMES.join(" ")})" "files:file:_files"}' `
    const operands =
      name === "completion" ? `'1:shell:(${SHELLS.join(" ")})'` : `${name === "*" ? first : ""}'*:file:_files'`
    const shift = name === "*" ? "" : "shift words; ((CURRENT--)); "
    return `    ${name}) ${shift}_arguments -s \\\n      ${[...describeFlags(command).flatMap(specs), operands].join(" \\\n      ")} ;;`
  })
  return `#compdef ain
_ain() {
  local command=
  ((CURRENT > 2)) && command=$words[2]
  case $command in
${cases.join("\n")}
  esac
}
if [[ $funcstack[1] == _ain ]]; then _ain "$@"; else compdef _ain ain; fi
`
}

const fish = (): string => {
  const flags = COMMANDS.flatMap(([name, command]) => {
    const when =
      name === "*" ? `not __fish_seen_subcommand_from ${NAMES.join(" ")}` : `__fish_seen_subcommand_from ${name}`
    return describeFlags(command).map((flag) => {
      const value = flag.placeholder === undefined ? "" : takesFile(flag) ? " -r -F" : ` -x -a '${choicesOf(flag)}'`
      const names = `${flag.short ? `-s ${flag.short.slice(1)} ` : ""}-l ${flag.long.slice(2)}`
      return `complete -c ain -n '${when}' ${names}${value} -d ${shellQuote(flag.description)}`
    })
  })
  return [
    ...Object.entries(subcommands).map(
      ([name, { summary }]) => `complete -c ain -n __fish_use_subcommand -a ${name} -d ${shellQuote(summary)}`,
    ),
    `complete -c ain -n '__fish_seen_subcommand_from completion' -f -a '${SHELLS.join(" ")}'`,
    ...flags,
    "",
  ].join("\n")
}

export const completionScript = (shell: (typeof SHELLS)[number]): string => ({ bash, zsh, fish })[shell]()
