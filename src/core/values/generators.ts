/** The table of generators: `${@name arguments}` gives a fresh value at each use. */
import * as Either from "effect/Either"
import { invalidChoice, type Problem, prefixed } from "../diagnostics/problem.js"
import type { VariableReference } from "../syntax/tokens.js"
import { excerpt } from "../text/display.js"
import type { Rng } from "./rng.js"

/** The sources of randomness, time and fake data that generators use. */
export interface Generators {
  readonly rng: Rng
  readonly nowMs: () => number
  /** A value from faker, by a name such as `person.firstName`. */
  readonly fake: (name: string) => Either.Either<string, Problem>
}

type Generator = (args: ReadonlyArray<string>, generators: Generators) => Either.Either<string, Problem>

const OFFSET_UNITS: Readonly<Record<string, number>> = {
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
}

const LAST_FOUR_DIGIT_YEAR_MS = 253_402_300_799_999

const time =
  (format: (ms: number) => string): Generator =>
  ([offset = "+0s", ...more], { nowMs }) => {
    const [, amount, unit = ""] = /^([+-]\d+)([smhdw])$/.exec(offset) ?? []
    const ms = nowMs() + Number(amount) * (OFFSET_UNITS[unit] ?? 0)
    const isValid = more.length === 0 && ms >= -LAST_FOUR_DIGIT_YEAR_MS / 5 && ms <= LAST_FOUR_DIGIT_YEAR_MS
    return isValid ? Either.right(format(ms)) : Either.left("takes an offset such as +7d or -90m, in s, m, h, d or w")
  }

const hexDigits = (count: number, rng: Rng): string =>
  Array.from({ length: count }, () => Math.floor(rng() * 16).toString(16)).join("")

const wholeNumbers = (args: ReadonlyArray<string>): Array<number> =>
  args.map((word) => (/^-?\d{1,15}$/.test(word) ? Number(word) : Number.NaN))

const MAX_HEX_DIGITS = 65_536

const GENERATORS = {
  uuid: (args, { rng }) => {
    const hex = (count: number): string => hexDigits(count, rng)
    const variant = "89ab".charAt(rng() * 4)
    return args.length === 0
      ? Either.right(`${hex(8)}-${hex(4)}-4${hex(3)}-${variant}${hex(3)}-${hex(12)}`)
      : Either.left("takes nothing after it")
  },
  timestamp: time((ms) => String(Math.floor(ms / 1000))),
  millis: time(String),
  now: time((ms) => new Date(ms).toISOString()),
  date: time((ms) => new Date(ms).toISOString().slice(0, 10)),
  int: (args, { rng }) => {
    const [low = 0, high = 0] = wholeNumbers(args)
    const isValid = args.length === 2 && low <= high
    return isValid
      ? Either.right(String(low + Math.floor(rng() * (high - low + 1))))
      : Either.left("takes the lowest and the highest number, as in ${@int 1 100}")
  },
  hex: (args, { rng }) => {
    const [count = 0] = wholeNumbers(args)
    const isValid = args.length === 1 && count > 0 && count <= MAX_HEX_DIGITS
    return isValid ? Either.right(hexDigits(count, rng)) : Either.left("takes a number of digits, as in ${@hex 16}")
  },
  fake: ([name, ...more], { fake }) =>
    name === undefined || more.length > 0 ? Either.left("takes one name, as in ${@fake person.firstName}") : fake(name),
} satisfies Record<string, Generator>

export type GeneratorName = keyof typeof GENERATORS

export const GENERATOR_NAMES = Object.keys(GENERATORS) as Array<GeneratorName>

export const isGenerator = (name: string): boolean => name.startsWith("@")

export const needsFaker = ({ inside }: VariableReference): boolean => inside?.startsWith("@fake") === true

/** `text` is the generator's name with its `@`, and its arguments. */
export const generate = (text: string, generators: Generators): Either.Either<string, Problem> => {
  const [name = "", ...args] = text.slice(1).trimEnd().split(/\s+/)
  const known = GENERATOR_NAMES.find((candidate) => candidate === name)
  if (known) return Either.mapLeft(GENERATORS[known](args, generators), (problem) => prefixed(`@${name} `, problem))
  const names = GENERATOR_NAMES.map((candidate) => `@${candidate}`)
  return Either.left(invalidChoice(names, `@${name}`, `Unknown generator @${excerpt(name)}`))
}
