/** A validator's engine for each draft of JSON Schema. */
import { Ajv, type Options } from "ajv"
import { Ajv2019 } from "ajv/dist/2019.js"
import { Ajv2020 } from "ajv/dist/2020.js"
import draft04 from "ajv-draft-04"
import formats from "ajv-formats"

export type Engine = Pick<Ajv, "compileAsync" | "addFormat">

export interface Draft {
  /** Matches its `$schema`. */
  readonly address: RegExp
  readonly idKeyword: "id" | "$id"
  readonly Engine: new (options: Options) => Ajv
}

export const LATEST: Draft = {
  address: /\/draft\/2020-12\/|json-schema\.org\/schema#?$/,
  idKeyword: "$id",
  Engine: Ajv2020,
}

const DRAFTS: ReadonlyArray<Draft> = [
  { address: /\/draft-04\//, idKeyword: "id", Engine: draft04.default },
  // Draft 7 only adds to draft 6.
  { address: /\/draft-0[67]\//, idKeyword: "$id", Engine: Ajv },
  { address: /\/draft\/2019-09\//, idKeyword: "$id", Engine: Ajv2019 },
  LATEST,
]

export const draftAt = (address: string): Draft | undefined => DRAFTS.find((draft) => draft.address.test(address))

export const engineFor = (draft: Draft, options: Options): Engine => {
  const engine = new draft.Engine(options)
  formats.default(engine, { keywords: false })
  // The engine resolves anchors, but does not list the keyword.
  if (!engine.getKeyword("$anchor") && !engine.RULES.keywords.$anchor) engine.addKeyword("$anchor")
  return engine
}
