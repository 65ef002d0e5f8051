/** Writes the words of a command line that the user may copy. */
import { shellQuote } from "../core/backends/command.js"

export const quoteShellWord = (word: string): string =>
  /^[\p{L}\p{N}_./=:@+-]+$/u.test(word) ? word : shellQuote(word)

/** A path that starts with `-` gets `./`, so that it is not read as a flag. */
export const quotePath = (path: string): string => quoteShellWord(path.startsWith("-") ? `./${path}` : path)
