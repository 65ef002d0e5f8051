/** The types and helpers that all parts of the translator use. */

import type { AnyNode } from "acorn"
import { nodesIn } from "../../core/scripts/tree.js"

export type Node = AnyNode

/** The tool that a script was written for. */
export type ScriptDialect = "postman" | "insomnia" | "jetbrains"

export interface ScriptSource {
  readonly code: string
  readonly dialect: ScriptDialect
  readonly phase: "before" | "after"
  /** The script belongs to a folder or the collection, so it meets many different responses. */
  readonly isShared: boolean
}

/** The translator throws this at the first construct that it does not cover. The script is then kept. */
export class UntranslatableError extends Error {
  /** The innermost statement fills in its line. */
  constructor(public line?: number) {
    super("the script cannot be translated")
  }
}

/** The explicit type lets the compiler narrow after a call. */
export const untranslatable: () => never = () => {
  throw new UntranslatableError()
}

/** Lists the names that `var`, `let` and `const` declare among `nodes`. */
export const declaredNames = (nodes: ReadonlyArray<Node>): Array<string> =>
  nodes
    .flatMap((node) => (node.type === "VariableDeclarator" ? nodesIn(node.id) : []))
    .flatMap((node) => (node.type === "Identifier" ? node.name : []))

/** Builds a table from rows whose key lists several words, with spaces between them. */
export const wordTable = <A>(rows: Readonly<Record<string, A>>): Record<string, A> =>
  Object.fromEntries(Object.entries(rows).flatMap(([words, row]) => words.split(" ").map((word) => [word, row])))
