/** Completion: all that may stand in the slot at the cursor. The editor narrows it by what is typed. */
import * as Effect from "effect/Effect"
import { type CompletionItem, CompletionItemKind, MarkupKind, type Position } from "vscode-languageserver"
import { rangeOf } from "./document.js"
import { contractOffers } from "./offers/contract.js"
import { fileOffers } from "./offers/files.js"
import { type Spot, spotAt, textAt } from "./slots/find.js"
import type { Offer, Want } from "./slots/slot.js"
import type { VariableOrigin } from "./variables/origins.js"
import { describeOrigin, sourcesAt } from "./variables/scope.js"
import type { FileView, Viewing } from "./workspace.js"

/** The environment is left out, since it is large and none of the project's. */
const variableOffers = (view: FileView, spot: Spot): Viewing<Array<Offer>> =>
  Effect.map(sourcesAt(view, spot.line.number), ({ inForce, others }) => {
    const isHere = ({ name, path, line }: VariableOrigin): boolean =>
      name === textAt(spot) && path === view.file.path && line === spot.line.number
    return [...inForce, ...others]
      .filter((origin) => origin.kind !== "environment" && origin.name !== "AIN_FLOW" && !isHere(origin))
      .map((origin) => ({ label: origin.name, kind: "variable", detail: describeOrigin(origin, view.root) }))
  })

const fakeOffers = Effect.promise(async (): Promise<Array<Offer>> => {
  const { fakeNames } = await import("../workflows/assemble/faker.js")
  return fakeNames().map((label) => ({ label, kind: "word" }))
})

export const offersFor = (want: Want, view: FileView, spot: Spot): Viewing<ReadonlyArray<Offer>> => {
  switch (want.kind) {
    case "words":
      return Effect.succeed(want.offers)
    case "file":
      return fileOffers(want, view, spot)
    case "variable":
      return variableOffers(view, spot)
    case "fake":
      return fakeOffers
    default:
      return contractOffers(want, view, spot)
  }
}

const ITEM_KINDS: Readonly<Record<Offer["kind"], CompletionItemKind>> = {
  word: CompletionItemKind.Keyword,
  variable: CompletionItemKind.Variable,
  file: CompletionItemKind.File,
  folder: CompletionItemKind.Folder,
  field: CompletionItemKind.Field,
}

const itemOf = (
  { label, kind, text = label, help, detail, span }: Offer,
  spot: Spot,
  rank: number,
): CompletionItem => ({
  label,
  kind: ITEM_KINDS[kind],
  detail,
  documentation: help === undefined ? undefined : { kind: MarkupKind.Markdown, value: help },
  sortText: String(rank).padStart(5, "0"),
  // An editor matches this against all that the edit replaces.
  filterText: span && span.from < spot.from ? spot.line.text.slice(span.from, spot.from) + label : undefined,
  textEdit: { range: rangeOf(spot.line, span ?? spot), newText: text },
})

export const complete = (view: FileView, position: Position): Viewing<Array<CompletionItem>> =>
  Effect.gen(function* () {
    const spot = spotAt(view.source, position)
    if (spot === undefined || spot.at < spot.from || spot.at > spot.to) return []
    const offers = new Map<string, Offer>()
    for (const want of spot.wants) {
      for (const offer of yield* offersFor(want, view, spot))
        if (!offers.has(offer.label)) offers.set(offer.label, offer)
    }
    const items = [...offers.values()].map((offer, rank) => itemOf(offer, spot, rank))
    // The protocol allows no edit across lines, as one of a quoted name that a backslash continues would be.
    const { start, end } = rangeOf(spot.line, spot)
    return start.line === end.line ? items : []
  })
