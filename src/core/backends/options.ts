/** Reads a backend's options well enough to tell flags from their values. */

export interface Dialect {
  /** The long name of each short option that ain cares about or that takes a value. */
  readonly short: Readonly<Record<string, string>>
  /** The long names that take a value. */
  readonly valued: ReadonlySet<string>
}

export interface Option {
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

export const scanOptions = (words: ReadonlyArray<string>, { short, valued }: Dialect): Array<Option> => {
  const options: Array<Option> = []
  for (let index = 0; index < words.length; index++) {
    const word = words[index] ?? ""
    /** Adds an option, whose value is `attached` or else the next word. */
    const add = (name: string, flag: string, attached: string | undefined): void => {
      const next = attached === undefined && valued.has(name) ? words[++index] : undefined
      options.push({ name, value: attached ?? next, word, words: next === undefined ? [flag] : [flag, next] })
    }
    if (!/^-./s.test(word)) options.push({ name: "", value: word, word, words: [word] })
    else if (word.startsWith("--")) {
      const at = word.indexOf("=")
      add(word.slice(2, at < 0 ? undefined : at), word, at < 0 ? undefined : word.slice(at + 1))
    } else {
      for (let at = 1; at < word.length; at++) {
        const letter = word.charAt(at)
        const name = short[letter] ?? letter
        const attached = valued.has(name) ? word.slice(at + 1) : ""
        add(name, `-${letter}${attached}`, attached || undefined)
        if (attached) break
      }
    }
  }
  return options
}

export const has = (options: ReadonlyArray<Option>, ...names: ReadonlyArray<string>): boolean =>
  options.some((option) => names.includes(option.name))

export const lastValue = (options: ReadonlyArray<Option>, name: string): string | undefined =>
  options.findLast((option) => option.name === name)?.value

export const wordsWithout = (options: ReadonlyArray<Option>, names: ReadonlyArray<string>): Array<string> =>
  options.flatMap((option) => (names.includes(option.name) ? [] : option.words))
