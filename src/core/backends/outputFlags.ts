/** ain's own flags about a response. */

/** The flags that change what a call prints or how it ends. */
export interface OutputFlags {
  readonly include?: boolean | undefined
  readonly fail?: boolean | undefined
  readonly verbose?: boolean | undefined
  /** A JSONPath. */
  readonly select?: string | undefined
  /** A file for the body. */
  readonly output?: string | undefined
}

/** Whether a flag asks for something that only reading the response can give. */
export const asksToRead = ({ include, fail, verbose, select, output }: OutputFlags): boolean =>
  Boolean(include || fail || verbose) || select !== undefined || output !== undefined
