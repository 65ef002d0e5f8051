/**
 * Reorders a command line into the one form that `@effect/cli` reads correctly, and parses no value. By itself the
 * library lets a switch swallow a following `1` or `y`, takes an unknown flag for a file, and has no flag with many values.
 */
import * as Either from "effect/Either"
import { nearest } from "../core/text/suggest.js"
import type { FlagNames } from "./outline.js"

/** It stands on both sides of each value, so that the library never trims one, or takes it for a flag or a subcommand. */
const MARK = ":"

const marked = (word: string): string => MARK + word + MARK

export const unmarked = (word: string): string => word.slice(MARK.length, -MARK.length)

const unknownFlag = (word: string, flags: ReadonlyArray<FlagNames>): string => {
  const name = word.replace(/=.*/s, "")
  const longs = flags.map((flag) => flag.long)
  const asLong = name.replace(/^-*/, "--").toLowerCase()
  const nearLong = nearest(asLong, longs)[0] ?? longs.find((long) => long.startsWith(asLong) || asLong.startsWith(long))
  const near =
    flags.find((flag) => flag.short === name.toLowerCase())?.short ?? (name.length > 3 ? nearLong : undefined)
  return `unknown flag ${name}. ${near ? `Did you mean ${near}?` : "See --help"}`
}

interface Use {
  readonly flag: FlagNames
  readonly value: string | undefined
}

/** The flags of one word, such as `-ple`. Only the last can have a value. */
const usesIn = (word: string, known: ReadonlyArray<FlagNames>): Either.Either<Array<Use>, string> => {
  // Go's flag package, which ain 1.6 uses, takes one dash or two before any name.
  const [, name = "", value] = /^--?([^=]*)(?:=(.*))?$/s.exec(word) ?? []
  const whole = known.find((flag) => flag.long === `--${name}` || flag.short === `-${name}`)
  if (whole) return Either.right([{ flag: whole, value }])
  const longs = known.map((flag) => flag.long)
  const isMisspelt = word.startsWith("--") || (name.length > 3 && nearest(`--${name}`, longs, 1).length > 0)
  const uses: Array<Use> = []
  for (let at = 1; at < word.length && uses.at(-1)?.flag.placeholder === undefined; at++) {
    const flag = known.find(({ short }) => short === `-${word[at]}`)
    if (flag === undefined || isMisspelt) return Either.left(unknownFlag(word, known))
    uses.push({ flag, value: (flag.placeholder && word.slice(at + 1).replace(/^=/, "")) || undefined })
  }
  return Either.right(uses)
}

interface Sorted {
  readonly uses: Array<Use>
  /** The indexes of the operands. */
  readonly operands: Array<number>
  /** Why the rest of the line could not be sorted. */
  readonly problem?: string
}

const sort = (args: ReadonlyArray<string>, known: ReadonlyArray<FlagNames>): Sorted => {
  const uses: Array<Use> = []
  const operands: Array<number> = []
  /** The flag that takes the rest of the line. */
  let greedy: FlagNames | undefined
  for (let index = 0; index < args.length; index++) {
    const word = args[index] ?? ""
    if (word === "--") return { uses, operands: [...operands, ...[...args.keys()].slice(index + 1)] }
    if (!/^-./s.test(word)) {
      if (greedy) uses.push({ flag: greedy, value: word })
      else operands.push(index)
      continue
    }
    const found = usesIn(word, known)
    if (Either.isLeft(found)) return { uses, operands, problem: found.left }
    uses.push(
      ...found.right.map(({ flag, value }) => ({ flag, value: flag.placeholder ? (value ?? args[++index]) : value })),
    )
    greedy = found.right.find(({ flag }) => flag.placeholder?.endsWith("..."))?.flag ?? greedy
  }
  return { uses, operands }
}

const wordsOf = ({ flag: { long, placeholder }, value }: Use): Either.Either<Array<string>, string> => {
  if (placeholder)
    return value === undefined ? Either.left(`${long} needs ${placeholder}`) : Either.right([long, marked(value)])
  if (value === undefined || value === "true") return Either.right([long])
  return value === "false" ? Either.right([]) : Either.left(`${long} takes no value`)
}

export interface Grammar {
  readonly root: ReadonlyArray<FlagNames>
  /** Those that no regular file has the name of. */
  readonly subcommands: ReadonlyMap<string, ReadonlyArray<FlagNames>>
}

/** Where the first operand stands, if it names a subcommand. That command's own flags may stand before it. */
const subcommandAt = (args: ReadonlyArray<string>, { root, subcommands }: Grammar): number | undefined => {
  const [at] = sort(args, [root, ...subcommands.values()].flat()).operands
  return at !== undefined && subcommands.has(args[at] ?? "") && !args.slice(0, at).includes("--") ? at : undefined
}

/** Gives the subcommand if there is one, each flag in its long form, `--`, and the operands. */
export const guard = (args: ReadonlyArray<string>, grammar: Grammar): Either.Either<Array<string>, string> => {
  const at = subcommandAt(args, grammar)
  const subcommand = args.filter((_, index) => index === at)
  const rest = args.filter((_, index) => index !== at)
  const { uses, operands, problem } = sort(rest, grammar.subcommands.get(subcommand[0] ?? "") ?? grammar.root)
  if (problem !== undefined) return Either.left(problem)
  return Either.map(Either.all(uses.map(wordsOf)), (flags) => {
    // The library refuses a switch that comes twice.
    const switches = new Set(flags.filter((words) => words.length === 1).flat())
    if (switches.has("--help")) return [...subcommand, "--help"]
    const valued = flags.filter((words) => words.length === 2).flat()
    return [...subcommand, ...switches, ...valued, "--", ...operands.map((index) => marked(rest[index] ?? ""))]
  })
}
