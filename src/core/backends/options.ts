/** Reads a backend's options well enough to tell flags from their values. */

export interface Dialect {
  /** The long name of each short option that ain cares about or that takes a value. */
  readonly short: Readonly<Record<string, string>>
  /** The long names that take a value. */
  readonly valued: ReadonlySet<string>
}

export interface BackendOption {
  /** The long name without dashes, or the letter if none is known. Empty for a word that is no option. */
  readonly name: string
  readonly value: string | undefined
  /** The word that it was written in, which may join several short options. */
  readonly word: string
  /** The same option standing alone. */
  readonly words: ReadonlyArray<string>
}

/** Builds a dialect from a list such as `s/silent o/output= url=`, where `=` marks a value. */
export const dialect = (list: string): Dialect => {
  const short: Record<string, string> = {}
  const valued = new Set<string>()
  for (const item of list.trim().split(/\s+/)) {
    const name = item.slice(item[1] === "/" ? 2 : 0, item.endsWith("=") ? -1 : undefined)
    if (item[1] === "/") short[item.charAt(0)] = name
    if (item.endsWith("=")) valued.add(name)
  }
  return { short, valued }
}

/** The options of one word. `next` is the word after it, which the last may take as its value. */
const optionsIn = (word: string, next: string | undefined, { short, valued }: Dialect): Array<BackendOption> => {
  const option = (name: string, flag: string, attached: string | undefined): BackendOption =>
    attached === undefined && next !== undefined && valued.has(name.replace(/^expand-/, ""))
      ? { name, value: next, word, words: [flag, next] }
      : { name, value: attached, word, words: [flag] }
  if (!/^-./s.test(word)) return [{ name: "", value: word, word, words: [word] }]
  if (word.startsWith("--")) {
    const [, name = "", attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? []
    return [option(name, word, attached)]
  }
  const options: Array<BackendOption> = []
  for (let at = 1; at < word.length; at++) {
    const letter = word.charAt(at)
    const name = short[letter] ?? letter
    const attached = valued.has(name) ? word.slice(at + 1) : ""
    options.push(option(name, `-${letter}${attached}`, attached || undefined))
    if (attached) break
  }
  return options
}

export const scanOptions = (words: ReadonlyArray<string>, known: Dialect): Array<BackendOption> => {
  const options: Array<BackendOption> = []
  for (let index = 0; index < words.length; index += options.at(-1)?.words.length ?? 1) {
    options.push(...optionsIn(words[index] ?? "", words[index + 1], known))
  }
  return options
}

export const has = (options: ReadonlyArray<BackendOption>, ...names: ReadonlyArray<string>): boolean =>
  options.some((option) => names.includes(option.name))

export const lastValue = (options: ReadonlyArray<BackendOption>, name: string): string | undefined =>
  options.findLast((option) => option.name === name)?.value

export const wordsWithout = (options: ReadonlyArray<BackendOption>, names: ReadonlyArray<string>): Array<string> =>
  options.flatMap((option) => (names.includes(option.name) ? [] : option.words))
