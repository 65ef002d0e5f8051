/** Translates the chains of `pm.expect(…).to…` and `pm.response.to…`. */

import { isData } from "../../core/contract/jsonOrYaml.js"
import { lookUp } from "../../core/text/lists.js"
import {
  equals,
  exactCheck,
  exists,
  hasProperty,
  headerPart,
  IS_JSON,
  includes,
  isOneOf,
  negateCheck,
  orderCheck,
  patternCheck,
  typeCheck,
} from "./checks.js"
import { fitsSchema } from "./schema.js"
import { untranslatable, wordTable } from "./syntax.js"
import {
  asConstant,
  asJsonPart,
  asPart,
  asStringConstant,
  childPart,
  constant,
  isNumeric,
  type ResponsePart,
  rootPart,
  type ScriptValue,
  type TranslatedCheck,
} from "./values.js"

/** One word of a chain. A word that is not called has no `args`. */
export interface ChainLink {
  readonly word: string
  readonly args?: ReadonlyArray<ScriptValue> | undefined
}

interface Chain {
  readonly target: ScriptValue
  /** The words so far that change later ones, such as `not` and `deep`. */
  readonly flags: ReadonlySet<string>
}

type Checks = ReadonlyArray<TranslatedCheck>

type Assertion = (chain: Chain, ...args: ReadonlyArray<ScriptValue | undefined>) => Checks

const negatable =
  (assertion: Assertion): Assertion =>
  (chain, ...args) =>
    chain.flags.has("not") ? [negateCheck(assertion(chain, ...args))] : assertion(chain, ...args)

const positive =
  (assertion: Assertion): Assertion =>
  (chain, ...args) =>
    chain.flags.has("not") ? untranslatable() : assertion(chain, ...args)

const given = (value: ScriptValue | undefined): ScriptValue => value ?? untranslatable()

const lengthOf = (target: ScriptValue): ResponsePart =>
  target.kind === "keys" ? { ...target.part, view: "count" } : { ...asJsonPart(target), view: "length" }

const ordered = (operator: string): Assertion =>
  positive(({ target, flags }, bound) => [
    orderCheck(flags.has("length") ? lengthOf(target) : asPart(target), operator, bound),
  ])

const equalsConstant = (value: unknown): Assertion => negatable(({ target }) => equals(target, constant(value)))

const property: Assertion = ({ target, flags }, name, expected) => {
  const check = hasProperty(target, name)
  if (expected === undefined) return [check]
  const isUndefined = expected.kind === "constant" && expected.value === undefined
  return isUndefined ? untranslatable() : equals(check.part, expected, flags.has("deep"))
}

const include: Assertion = (chain, item) => {
  const { target, flags } = chain
  if (target.kind === "constant") return negatable(() => [isOneOf(asPart(item), target.value)])(chain)
  const members = item?.kind === "constant" && isData(item.value) ? Object.entries(item.value) : []
  if (members.length === 0) return includes(asPart(target), given(item), flags.has("not"))
  // With `deep`, the object may also be an item of a list.
  if (flags.has("not") || flags.has("deep")) untranslatable()
  return members.flatMap(([name, value]) => property(chain, constant(name), constant(value)))
}

const keys: Assertion = ({ target, flags }, ...args) => {
  const names = args.length === 1 ? [asConstant(args[0])].flat() : args.map(asConstant)
  const checks = names.map((name) => hasProperty(target, constant(name)))
  if (names.length === 0) untranslatable()
  if (flags.has("include")) return checks
  return [...checks, ...equals({ ...asJsonPart(target), view: "count" }, constant(names.length))]
}

const jsonSchema = positive(({ target }, schema, options) =>
  options ? untranslatable() : [fitsSchema(target, schema, "ajv")],
)

/** A key lists a word with its synonyms. A word that must be called ends in `()`. */
const VALUE_ASSERTIONS = wordTable<Assertion>({
  true: equalsConstant(true),
  false: equalsConstant(false),
  null: equalsConstant(null),
  undefined: equalsConstant(undefined),
  exist: ({ target, flags }) => {
    const part = asPart(target)
    if (part.source !== "json") return [flags.has("not") ? negateCheck([exists(part)]) : exists(part)]
    if (!flags.has("not")) return [{ part, test: ["is", " not null"] }]
    return exists(part).isExact ? [{ part, test: ["is", " null"], modifier: "if it exists" }] : untranslatable()
  },
  empty: ({ target, flags }) => {
    const part = asPart(target)
    return isNumeric(part) ? untranslatable() : [{ part, test: ["is", flags.has("not") ? " not empty" : " empty"] }]
  },
  "equal() equals() eq()": negatable(({ target, flags }, value) => equals(target, given(value), flags.has("deep"))),
  "eql() eqls()": negatable(({ target }, value) => equals(target, given(value), true)),
  "a() an()": negatable(({ target }, type) => [typeCheck(asPart(target), asStringConstant(type).toLowerCase())]),
  "above() gt() greaterThan()": ordered(">"),
  "below() lt() lessThan()": ordered("<"),
  "least() gte()": ordered(">="),
  "most() lte()": ordered("<="),
  "within()": (chain, low, high) => [...ordered(">=")(chain, low), ...ordered("<=")(chain, high)],
  "length() lengthOf()": positive(({ target }, length) => equals(lengthOf(target), given(length))),
  "oneOf()": negatable(({ target, flags }, list) =>
    flags.has("include") ? untranslatable() : [isOneOf(asPart(target), asConstant(list))],
  ),
  "property()": negatable(property),
  "include() includes() contain() contains()": include,
  "keys() key()": positive(keys),
  "match() matches()": positive(({ target }, pattern) => [patternCheck(asPart(target), pattern)]),
  "jsonSchema()": jsonSchema,
})

const STATUS = rootPart("status")

const statusClass = (test: string): Assertion => negatable(() => [exactCheck(STATUS, ...test.split(/(?= )/))])

/** Postman also wants the usual reason phrase, unless the server sends none. */
const namedStatus = (code: number, phrase: string): Assertion =>
  positive(() => [
    ...equals(STATUS, constant(code)),
    { part: rootPart("reason"), test: ["==", ` "${phrase}"`], modifier: "if it exists" },
  ])

const RESPONSE_ASSERTIONS = wordTable<Assertion>({
  success: statusClass("== 2xx"),
  redirection: statusClass("== 3xx"),
  clientError: statusClass("== 4xx"),
  serverError: statusClass("== 5xx"),
  error: statusClass("in [4xx, 5xx]"),
  ok: namedStatus(200, "OK"),
  accepted: namedStatus(202, "Accepted"),
  badRequest: namedStatus(400, "Bad Request"),
  unauthorized: namedStatus(401, "Unauthorized"),
  forbidden: namedStatus(403, "Forbidden"),
  notFound: namedStatus(404, "Not Found"),
  json: positive(() => [IS_JSON]),
  withBody: positive(() => [{ part: rootPart("body"), test: ["is", " not empty"] }]),
  "status()": negatable((_, code) => equals(STATUS, given(code))),
  "header()": (chain, name, value) =>
    value
      ? positive(() => equals(headerPart(name), constant(asStringConstant(value))))(chain)
      : negatable(() => [exists(headerPart(name))])(chain),
  "body()": positive((_, text) => equals(rootPart("body"), constant(asStringConstant(text)))),
  "jsonBody()": positive((_, name, value) => {
    if (name === undefined) return [IS_JSON]
    const isOneKey = /^\w+$/.test(asStringConstant(name))
    return isOneKey ? property({ target: rootPart("json"), flags: new Set(["deep"]) }, name, value) : untranslatable()
  }),
  "jsonSchema()": (chain, ...args) => jsonSchema({ ...chain, target: rootPart("json") }, ...args),
})

const FILLERS = /^(to|be|been|is|that|which|and|has|have|with|at|of|same|but|does|a|an|all)$/

const flagOf = (word: string): string | undefined => {
  if (/^(include|contain)s?$/.test(word)) return "include"
  if (word === "lengthOf") return "length"
  return /^(not|deep|length)$/.test(word) ? word : undefined
}

/** `onPropertyRead` is told of each value whose property the chain reads, since that throws if the value is null. */
export const chainChecks = (
  start: ScriptValue,
  links: ReadonlyArray<ChainLink>,
  onPropertyRead: (owner: ResponsePart) => void,
): Checks => {
  const isResponse = start.kind === "builtin" && start.name === "pm.response"
  const table = isResponse ? RESPONSE_ASSERTIONS : VALUE_ASSERTIONS
  const flags = new Set<string>()
  let target = start
  return links.flatMap(({ word, args }) => {
    const assertion = lookUp(table, args ? `${word}()` : word)
    const flag = flagOf(word)
    if (!assertion && (args || !(flag || FILLERS.test(word)))) untranslatable()
    const checks = assertion?.({ target, flags }, ...(args ?? [])) ?? []
    if (flag) flags.add(flag)
    if (word === "property") {
      onPropertyRead(asJsonPart(target))
      target = childPart(target, asStringConstant(args?.[0]))
    }
    return checks
  })
}
