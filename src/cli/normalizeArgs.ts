/**
 * Reorders a command line into the one form that `@effect/cli` reads correctly, and parses no value. By itself the
 * library lets a switch swallow a following `1` or `y`, takes an unknown flag for a file, and has no flag with many values.
 */
import * as Either from "effect/Either"
import { nearest } from "../core/text/suggest.js"
import type { FlagNames } from "./outline.js"

/**
 * This mark surrounds each value, so that the library never trims the value, or takes it for a flag or a subcommand.
 */
const MARK = ":"

const mark = (word: string): string => MARK + word + MARK

export const unmark = (word: string): string => word.slice(MARK.length, -MARK.length)

const unknownFlagMessage = (word: string, flags: ReadonlyArray<FlagNames>): string => {
  const name = word.replace(/=.*/s, "")
  const longs = flags.map((flag) => flag.long)
  const asLong = name.replace(/^-*/, "--").toLowerCase()
  const nearLong = nearest(asLong, longs)[0] ?? longs.find((long) => long.startsWith(asLong) || asLong.startsWith(long))
  const near =
    flags.find((flag) => flag.short === name.toLowerCase())?.short ?? (name.length > 3 ? nearLong : undefined)
  return `unknown flag ${name}. ${near ? `Did you mean ${near}?` : "See --help"}`
}

interface FlagUse {
  readonly flag: FlagNames
  readonly value: string | undefined
}

/** Parses the flags in one word, such as `-ple`. Only the last flag can have a value. */
const parseFlagWord = (word: string, known: ReadonlyArray<FlagNames>): Either.Either<Array<FlagUse>, string> => {
  // Go's flag package, which ain 1.6 uses, takes one dash or two before any name.
  const [, name = "", value] = /^--?([^=]*)(?:=(.*))?$/s.exec(word) ?? []
  const exactMatch = known.find((flag) => flag.long === `--${name}` || flag.short === `-${name}`)
  if (exactMatch) return Either.right([{ flag: exactMatch, value }])
  const longs = known.map((flag) => flag.long)
  const isMisspelt = word.startsWith("--") || (name.length > 3 && nearest(`--${name}`, longs, 1).length > 0)
  const uses: Array<FlagUse> = []
  for (let at = 1; at < word.length && uses.at(-1)?.flag.placeholder === undefined; at++) {
    const flag = known.find(({ short }) => short === `-${word[at]}`)
    if (flag === undefined || isMisspelt) return Either.left(unknownFlagMessage(word, known))
    uses.push({ flag, value: (flag.placeholder && word.slice(at + 1).replace(/^=/, "")) || undefined })
  }
  return Either.right(uses)
}

interface ClassifiedArgs {
  readonly uses: Array<FlagUse>
  /** The indexes of the operands. */
  readonly operands: Array<number>
  /** Why the rest of the line could not be classified. */
  readonly problem?: string
}

const classify = (args: ReadonlyArray<string>, known: ReadonlyArray<FlagNames>): ClassifiedArgs => {
  const uses: Array<FlagUse> = []
  const operands: Array<number> = []
  /** The flag that takes the rest of the line. */
  let variadic: FlagNames | undefined
  for (let index = 0; index < args.length; index++) {
    const word = args[index] ?? ""
    if (word === "--") return { uses, operands: [...operands, ...[...args.keys()].slice(index + 1)] }
    if (!/^-./s.test(word)) {
      if (variadic) uses.push({ flag: variadic, value: word })
      else operands.push(index)
      continue
    }
    const found = parseFlagWord(word, known)
    if (Either.isLeft(found)) return { uses, operands, problem: found.left }
    uses.push(
      ...found.right.map(({ flag, value }) => ({ flag, value: flag.placeholder ? (value ?? args[++index]) : value })),
    )
    variadic = found.right.find(({ flag }) => flag.placeholder?.endsWith("..."))?.flag ?? variadic
  }
  return { uses, operands }
}

const wordsOf = ({ flag: { long, placeholder }, value }: FlagUse): Either.Either<Array<string>, string> => {
  if (placeholder)
    return value === undefined ? Either.left(`${long} needs ${placeholder}`) : Either.right([long, mark(value)])
  if (value === undefined || value === "true") return Either.right([long])
  return value === "false" ? Either.right([]) : Either.left(`${long} takes no value`)
}

export interface KnownFlags {
  readonly root: ReadonlyArray<FlagNames>
  /** A subcommand is left out if a regular file has its name. */
  readonly subcommands: ReadonlyMap<string, ReadonlyArray<FlagNames>>
}

/** Returns the first operand's index, if it names a subcommand. That command's own flags may come before it. */
export const subcommandAt = (args: ReadonlyArray<string>, { root, subcommands }: KnownFlags): number | undefined => {
  const [at] = classify(args, [root, ...subcommands.values()].flat()).operands
  return at !== undefined && subcommands.has(args[at] ?? "") && !args.slice(0, at).includes("--") ? at : undefined
}

/** Returns the subcommand if there is one, each flag in its long form, `--`, and the operands. */
export const normalizeArgs = (args: ReadonlyArray<string>, known: KnownFlags): Either.Either<Array<string>, string> => {
  const at = subcommandAt(args, known)
  const subcommand = args.filter((_, index) => index === at)
  const rest = args.filter((_, index) => index !== at)
  const { uses, operands, problem } = classify(rest, known.subcommands.get(subcommand[0] ?? "") ?? known.root)
  if (problem !== undefined) return Either.left(problem)
  return Either.map(Either.all(uses.map(wordsOf)), (flags) => {
    // The library refuses a switch that comes twice.
    const switches = new Set(flags.filter((words) => words.length === 1).flat())
    if (switches.has("--help")) return [...subcommand, "--help"]
    const valued = flags.filter((words) => words.length === 2).flat()
    return [...subcommand, ...switches, ...valued, "--", ...operands.map((index) => mark(rest[index] ?? ""))]
  })
}
