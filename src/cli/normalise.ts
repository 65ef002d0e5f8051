/**
 * Rewrites arguments into the one form that `@effect/cli` reads correctly. By itself it lets a switch
 * swallow a following `1` or `y`, takes an unknown flag for a file, and has no flag with many values.
 */
import * as Either from "effect/Either"
import { nearest } from "../core/text/suggest.js"
import { VALUE_MARK } from "./commands.js"
import type { Flag } from "./flags.js"

const unknownFlag = (word: string, flags: ReadonlyArray<Flag>): string => {
  const name = word.replace(/=.*/s, "")
  const longs = flags.map((flag) => flag.long)
  const asLong = name.replace(/^-*/, "--").toLowerCase()
  const near =
    flags.find((flag) => flag.short === name.toLowerCase())?.short ??
    (name.length > 3
      ? (nearest(asLong, longs)[0] ?? longs.find((long) => long.startsWith(asLong) || asLong.startsWith(long)))
      : undefined)
  return `unknown flag ${name}. ${near ? `Did you mean ${near}?` : "See --help"}`
}

export interface Normalised {
  /** The arguments of each flag that was given: its long name, and a marked value each time that it has one. */
  readonly flags: ReadonlyMap<Flag, ReadonlyArray<string>>
  readonly operands: ReadonlyArray<string>
  /** Where the first operand stood, unless `--` came before it. */
  readonly firstOperand: number | undefined
}

/** With `untilOperand`, stops at the first operand, which may name a subcommand with flags of its own. */
export const normalise = (
  args: ReadonlyArray<string>,
  known: ReadonlyArray<Flag>,
  untilOperand = false,
): Either.Either<Normalised, string> => {
  const flags = new Map<Flag, Array<string>>()
  const addValue = (flag: Flag, value: string): void =>
    void flags.set(flag, [...(flags.get(flag) ?? []), flag.long, VALUE_MARK + value])
  const operands: Array<string> = []
  /** The flag that takes the rest of the line. */
  let greedy: Flag | undefined
  for (let index = 0; index < args.length; index++) {
    const word = args[index] ?? ""
    if (word === "--")
      return Either.right({ flags, operands: [...operands, ...args.slice(index + 1)], firstOperand: undefined })
    if (!/^-./s.test(word)) {
      if (greedy) addValue(greedy, word)
      else if (untilOperand) return Either.right({ flags, operands, firstOperand: index })
      else operands.push(word)
      continue
    }
    // Go's flag package, which ain 1.6 uses, takes one dash or two before any name.
    const [, name = "", attached] = /^--?([^=]*)(?:=(.*))?$/s.exec(word) ?? []
    const whole = known.find((flag) => flag.long === `--${name}` || flag.short === `-${name}`)
    const isSlip =
      word.startsWith("--") ||
      (name.length > 3 &&
        nearest(
          `--${name}`,
          known.map((flag) => flag.long),
          1,
        ).length > 0)
    if (whole === undefined && isSlip) return Either.left(unknownFlag(word, known))
    for (let at = 1; at < word.length; at++) {
      const flag = whole ?? known.find(({ short }) => short === `-${word[at]}`)
      if (flag === undefined) return Either.left(unknownFlag(word, known))
      const given = whole ? attached : word.slice(at + 1).replace(/^=/, "") || undefined
      if (flag.placeholder !== undefined) {
        const value = given ?? args[++index]
        if (value === undefined) return Either.left(`${flag.long} needs ${flag.placeholder}`)
        addValue(flag, value)
        if (flag.placeholder.endsWith("...")) greedy = flag
        break
      }
      if (whole && given !== undefined && !/^(true|false)$/.test(given))
        return Either.left(`${flag.long} takes no value`)
      if (!(whole && given === "false")) flags.set(flag, [flag.long])
      if (whole) break
    }
  }
  return Either.right({ flags, operands, firstOperand: undefined })
}
