/** What is wrong with a line, and which word of it is to blame. */

import { hint, nearestChoice } from "../text/suggest.js"
import type { Place, Span } from "./source.js"

interface Blame {
  readonly message: string
  readonly word: string
  /** What the writer most likely meant in its place. */
  readonly meant?: string | undefined
  /** The text after it, if the same word may stand earlier in the line. */
  readonly rest?: string
}

/** A plain message blames the whole line. */
export type Problem = string | Blame

/** Where the word at fault is written, for an editor. It never holds the word, which a secret may have supplied. */
export interface Culprit extends Span {
  readonly line: number
  readonly meant?: string | undefined
}

export const messageOf = (problem: Problem): string => (typeof problem === "string" ? problem : problem.message)

/** The message gets a second sentence: the nearest choice, or else all of them. */
export const notAmong = (choices: ReadonlyArray<string>, word: string, message: string): Blame => ({
  message: `${message}. ${hint(word, choices)}`,
  word,
  meant: nearestChoice(word, choices),
})

/** Blames the value that ends a line, unless the problem names a word of its own. */
export const blaming = (value: string, problem: Problem): Problem =>
  typeof problem === "string" ? { message: problem, word: value, rest: "" } : problem

export const prefixed = (prefix: string, problem: Problem): Problem =>
  typeof problem === "string" ? prefix + problem : { ...problem, message: prefix + problem.message }

/** For each side of a word, what may stand there: first for a word that stands alone, then for one inside a longer text. */
const EDGES = [/^[\s"'=]?$/, /^\W?$/]

const placesOf = (word: string, text: string, edge: RegExp): Array<number> => {
  const places: Array<number> = []
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
    if (edge.test(text.charAt(at - 1)) && edge.test(text.charAt(at + word.length))) places.push(at)
  }
  return places
}

/** Nothing if the line does not spell the word out, as when a value brought it in. */
export const culpritIn = ({ source, number }: Place, problem: Problem, within?: Span): Culprit | undefined => {
  if (typeof problem === "string" || problem.word === "") return undefined
  const { word, meant, rest } = problem
  const written = source.lines[number - 1] ?? ""
  const text = within ? written.slice(within.from, within.to) : written.replace(/(?<!`)#.*/, "")
  for (const edge of EDGES) {
    const places = placesOf(word, text, edge)
    const at = rest === undefined ? places[0] : places.at(-1 - placesOf(word, rest, edge).length)
    if (at === undefined) continue
    const from = at + (within?.from ?? 0)
    return { line: number, from, to: from + word.length, meant }
  }
  return undefined
}
