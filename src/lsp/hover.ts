/** Hover: the rule of a word, or where a variable comes from. It never shows a value, so it cannot show a secret. */
import * as Effect from "effect/Effect"
import { type Hover, MarkupKind, type Position } from "vscode-languageserver"
import { offersFor } from "./completion.js"
import { rangeOf } from "./document.js"
import { type Spot, spotAt, textAt } from "./slots/find.js"
import type { Want } from "./slots/slot.js"
import type { VariableOrigin } from "./variables/origins.js"
import { describeOrigin, sourcesAt } from "./variables/scope.js"
import type { FileView, Viewing } from "./workspace.js"

const MOST_LISTED = 8

const variableHelp = (name: string, view: FileView, spot: Spot): Viewing<string> =>
  Effect.map(sourcesAt(view, spot.line.number), ({ inForce, others }) => {
    const described = (origins: ReadonlyArray<VariableOrigin>): Array<string> =>
      origins
        .filter((origin) => origin.name === name)
        .map((origin) => describeOrigin(origin, view.root).replace(/[\\`*_<]/g, "\\$&"))
    const [winner, ...beaten] = described(inForce)
    const rest = [...beaten, ...described(others)]
    const rows = rest.slice(0, MOST_LISTED).map((origin) => `- ${origin}`)
    if (rest.length > MOST_LISTED) rows.push(`- and ${rest.length - MOST_LISTED} more`)
    if (winner === undefined && rest.length === 0)
      return `Nothing in the project sets \`${name}\`. Give it with \`--vars\`, or in the environment.`
    if (winner === undefined) return [`\`${name}\` has no value here yet. It is set by:`, "", ...rows].join("\n")
    const also = rest.length === 0 ? [] : ["", "It is also set by:", "", ...rows]
    return [`\`${name}\` comes from ${winner}.`, ...also].join("\n")
  })

const helpFor = (want: Want, view: FileView, spot: Spot): Viewing<string | undefined> => {
  const text = textAt(spot)
  if (want.kind === "variable") return variableHelp(text, view, spot)
  if (want.kind === "file" || want.kind === "fake") return Effect.succeed(undefined)
  const bare = (word: string): string =>
    word
      .replace(/\s/g, "")
      .replace(/\$?\{[^}]*\}/g, "{}")
      .toLowerCase()
  return Effect.map(offersFor(want, view, spot), (offers) => {
    const offer = offers.find(({ label }) => bare(label) === bare(text))
    return [offer?.detail, offer?.help].filter(Boolean).join("\n\n") || undefined
  })
}

export const hover = (view: FileView, position: Position): Viewing<Hover | null> =>
  Effect.gen(function* () {
    const spot = spotAt(view.source, position)
    if (spot === undefined || spot.from === spot.to) return null
    for (const want of spot.wants) {
      const value = yield* helpFor(want, view, spot)
      if (value) return { contents: { kind: MarkupKind.Markdown, value }, range: rangeOf(spot.line, spot) }
    }
    return null
  })
