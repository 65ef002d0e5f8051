/**
 * Rewrites arguments into the one form that `@effect/cli` reads correctly. By itself it lets a switch
 * swallow a following `1` or `y`, takes an unknown flag for a file, and has no flag with many values.
 */
import * as Options from "@effect/cli/Options"
import type { Usage } from "@effect/cli/Usage"
import * as Either from "effect/Either"
import * as Option from "effect/Option"
import { nearest } from "../core/suggest.js"
import { VALUE_MARK } from "./commands.js"

export interface Flag {
  readonly long: string
  readonly short: string | undefined
  /** Absent for a switch. */
  readonly placeholder: string | undefined
}

const flagsIn = (usage: Usage): Array<Flag> => {
  if (usage._tag === "Named") {
    const long = usage.names.find((name) => name.startsWith("--")) ?? ""
    return [
      {
        long,
        short: usage.names.find((name) => name !== long),
        placeholder: Option.getOrUndefined(usage.acceptedValues),
      },
    ]
  }
  if ("left" in usage) return [...flagsIn(usage.left), ...flagsIn(usage.right)]
  return "usage" in usage ? flagsIn(usage.usage) : []
}

export const flagsOf = <A>(options: Options.Options<A>): Array<Flag> => flagsIn(Options.getUsage(options))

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
  /** Long flags, each with its marked value. */
  readonly flags: ReadonlyArray<string>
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
  const flags: Array<string> = []
  const operands: Array<string> = []
  /** The flag that takes the rest of the line. */
  let greedy: Flag | undefined
  for (let index = 0; index < args.length; index++) {
    const word = args[index] ?? ""
    if (word === "--")
      return Either.right({ flags, operands: [...operands, ...args.slice(index + 1)], firstOperand: undefined })
    if (!/^-./s.test(word)) {
      if (greedy) flags.push(greedy.long, VALUE_MARK + word)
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
        flags.push(flag.long, VALUE_MARK + value)
        if (flag.placeholder.endsWith("...")) greedy = flag
        break
      }
      if (whole && given !== undefined && !/^(true|false)$/.test(given))
        return Either.left(`${flag.long} takes no value`)
      if (!flags.includes(flag.long) && !(whole && given === "false")) flags.push(flag.long)
      if (whole) break
    }
  }
  return Either.right({ flags, operands, firstOperand: undefined })
}
