/** Reads one script of a source. The script is parsed, and never run. */

import { type Options, type Program, parse } from "acorn"
import * as Either from "effect/Either"
import { dottedName, lineOf, nodesIn } from "../../core/scripts/tree.js"
import { rejectedByNewman } from "./newman.js"
import { actionsOf } from "./statements.js"
import type { ScriptSource } from "./syntax.js"
import { type Node, UntranslatableError } from "./syntax.js"
import { type Translation, translationOf } from "./translate.js"
import { type ScriptUsage, usageOf } from "./usage.js"

export interface ImportedScript extends ScriptSource {
  readonly usage: ScriptUsage
  /** The script's lines, or the reason why it must be kept. */
  readonly translation: Either.Either<Translation, string>
  /** What the script does that fails it in newman, but not in ain. */
  readonly newmanProblem?: string | undefined
}

const PARSER_OPTIONS: Options = {
  ecmaVersion: "latest",
  locations: true,
  allowReturnOutsideFunction: true,
  allowAwaitOutsideFunction: true,
}

const translate = (
  program: Program,
  nodes: ReadonlyArray<Node>,
  source: ScriptSource,
): ImportedScript["translation"] => {
  try {
    // Before the call, even a log of the response throws.
    const early = nodes.find((node) => source.phase === "before" && /response/i.test(dottedName(node)))
    if (early) throw new UntranslatableError(lineOf(early))
    return Either.right(translationOf(actionsOf(program, source), source))
  } catch (cause) {
    if (cause instanceof UntranslatableError) return Either.left(`its line ${cause.line} has no plain equivalent`)
    throw cause
  }
}

/** Returns no script for code that is blank. */
export const readScript = (source: ScriptSource): Array<ImportedScript> => {
  if (source.code.trim() === "") return []
  const parsed = Either.try(() => parse(source.code, PARSER_OPTIONS))
  if (Either.isLeft(parsed))
    return [{ ...source, usage: usageOf([]), translation: Either.left("it has a syntax error") }]
  const nodes = nodesIn(parsed.right)
  const translation = translate(parsed.right, nodes, source)
  return [{ ...source, usage: usageOf(nodes), translation, newmanProblem: rejectedByNewman(parsed.right, source) }]
}

/** Stands in for a script that the source only refers to, so that its request does not pass without it. */
export const missingScript = (place: string): string =>
  `throw new Error(${JSON.stringify(`The import could not read the script ${place}. Put its code in this file`)})\n`

export const variablesSetBy = (scripts: ReadonlyArray<ImportedScript>): Set<string> =>
  new Set(
    scripts.flatMap(({ usage, translation }) =>
      Either.isRight(translation) ? translation.right.writes.map(({ name }) => name) : usage.sets,
    ),
  )
