/** A command as data. Running it and printing it start from this one value. */

/** One argument: our own text, which needs no quoting, then the template's. */
export interface Argument {
  readonly bare?: string
  readonly quoted?: string
}

export interface Command {
  readonly program: string
  /** `-p` prints each row on a line of its own. */
  readonly rows: ReadonlyArray<ReadonlyArray<Argument>>
}

export const bare = (text: string): Argument => ({ bare: text })

export const quoted = (text: string): Argument => ({ quoted: text })

/** A row that only some requests need. */
export const rowIf = (needed: unknown, ...row: ReadonlyArray<Argument>): Command["rows"] => (needed ? [row] : [])

export const optionRows = (options: ReadonlyArray<ReadonlyArray<string>>): Command["rows"] =>
  options.map((words) => words.map(quoted))

export const argvOf = ({ program, rows }: Command): Array<string> => [
  program,
  ...rows.flat().map((argument) => (argument.bare ?? "") + (argument.quoted ?? "")),
]

/** Safe in every POSIX shell. */
export const shellQuote = (text: string): string => `'${text.replaceAll("'", `'"'"'`)}'`

const show = ({ bare = "", quoted }: Argument): string => bare + (quoted === undefined ? "" : shellQuote(quoted))

export const printCommand = ({ program, rows }: Command): string =>
  `${program} ${rows
    .filter((row) => row.length > 0)
    .map((row) => row.map(show).join(" "))
    .join(" \\\n  ")}\n`
