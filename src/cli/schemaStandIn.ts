/**
 * What the bundled `@effect/cli` gets in place of `effect/Schema`, whose loading is a quarter of ain's start-up cost.
 * Our options are all switches and text, for which it only tests words against a list and accepts any string.
 * An option of another type fails at once here: take it as text and check that, as `--jobs` does.
 */
import * as Effect from "effect/Effect"

const TEXT = "text"
const OTHER = "other"

export { OTHER as Date, OTHER as Int, OTHER as NumberFromString, TEXT as String }

export const compose = (): string => OTHER

export const Literal = (...words: ReadonlyArray<string>): ReadonlyArray<string> => words

export const is =
  (words: ReadonlyArray<string>) =>
  (word: string): boolean =>
    words.includes(word)

export const decodeUnknown =
  (schema: string) =>
  (value: string): Effect.Effect<string> =>
    schema === TEXT ? Effect.succeed(value) : Effect.die("the command's options must be switches or text")
