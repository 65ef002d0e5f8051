// Seeded inputs for property tests, heavy in whatever means something to ain or a shell.
import { FastCheck as fc } from "effect"

export { fc }

const TOKENS = [
  ..."#$`\\(){}[]'\" =&%+@:;/?|-,.!*~<>^\taZ09é日😀",
  ...["${", "$(", "`#", "\\`", "${A}", "${:-}", "%41", "%zz", "[Body]", "[Host]", "[ form ]", "[Bdy]", "\\[Query]"],
]

const textOf = (tokens, maxLength) => fc.array(fc.constantFrom(...tokens), { maxLength }).map((parts) => parts.join(""))

export const line = textOf(TOKENS, 10)
export const text = textOf([...TOKENS, "\n", "\n", "\n"], 24)
export const anyText = textOf([...TOKENS, "\n", "\r", "\r\n", "\0", "\u2028", "\u00a0"], 16)

export const holds = (property, numRuns = 400) => fc.assert(property, { seed: 20_261_220, numRuns })
