/** Parses curl's arguments, and keeps the variables that the shell would have expanded. */

import { curlTakesValue, scanCurl } from "../../core/backends/curl/options.js"
import { UnreadableSourceError } from "../../core/contract/jsonOrYaml.js"
import { compact, isReference, type Text, type TextReference } from "../text.js"

export interface CurlArgument {
  /** The option's long name, or empty for a URL. */
  readonly name: string
  readonly value: Text
  readonly words: ReadonlyArray<Text>
}

/** No argument can hold a NUL, so NULs mark the variables while the options are scanned. */
export const readArguments = (words: ReadonlyArray<Text>): Array<CurlArgument> => {
  const references: Array<TextReference> = []
  const marked = words.map((word) =>
    word
      .map((part) => (isReference(part) ? `\0${references.push(part) - 1}\0` : part.replaceAll("\0", "\udc00")))
      .join(""),
  )
  const restore = (text: string): Text =>
    compact(
      text
        .split("\0")
        .map((piece, index) => (index % 2 ? (references[Number(piece)] ?? "") : piece.replace(/\udc00/gu, "\0"))),
    )
  return scanCurl(marked).map(({ name, value, word, words }) => {
    if (value === undefined && curlTakesValue(name))
      throw new UnreadableSourceError(`the option ${word} at its end has no value`)
    return { name, value: restore(value ?? ""), words: words.map(restore) }
  })
}

export const argumentsNamed = (
  args: ReadonlyArray<CurlArgument>,
  ...names: ReadonlyArray<string>
): Array<CurlArgument> => args.filter((argument) => names.includes(argument.name))
