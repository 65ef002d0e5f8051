/** What JavaScript and the libraries of Postman's sandbox give a script. */

import { isJson } from "../../text/quoting.js"
import { type Formula, not } from "../logic/formula.js"
import { BODY, IS_JSON } from "../logic/kinds.js"
import { BOOLEANS, CONTAINERS, JSON_ROOT, Kind, NUMBERS, type Spot, STRINGS } from "../logic/spot.js"
import { giveUp } from "../logic/untranslatable.js"
import { isReference, outline } from "../model.js"
import { dateOf, drawn, millis, momentOf, random, wholeBetween } from "./chance.js"
import { equals, inEachCase, isKind, isNullish, truthy } from "./equality.js"
import type { Machine } from "./machine.js"
import { asStringValue, callMember, dataMember, keysOf } from "./members.js"
import { toNumber } from "./operators.js"
import { fitsSchemaOf } from "./schema.js"
import { textSpot } from "./strings.js"
import {
  action,
  at,
  constant,
  joinedText,
  lookUp,
  method,
  numberIn,
  OPAQUE,
  stringIn,
  type Thing,
  thingWith,
  truth,
  UNDEFINED,
  type Value,
} from "./value.js"
import { dataOf, jsonTextOf, spotFor, valueOfData } from "./written.js"

const parsedJson = (machine: Machine, text: Value): Value => {
  if (text.kind === "spot" && text.spot === BODY) {
    machine.guard(IS_JSON)
    return at(JSON_ROOT)
  }
  if (text.kind === "thing") return (text.parsed ?? giveUp)()
  const known = text.kind === "held" ? text.known : stringIn(text)
  if (known === undefined && text.kind === "held") return { ...text, type: "json" }
  return isJson(String(known)) ? valueOfData(JSON.parse(String(known))) : giveUp()
}

export const bodyAsJson = (machine: Machine): Value => parsedJson(machine, at(BODY))

const stringified = (value: Value, indent: Value = UNDEFINED): Value => {
  // A capture holds a list or an object as its JSON.
  if (value.kind === "spot") return { kind: "thing", stored: () => value, parsed: () => value }
  const write = (one: Value): Array<Value> => {
    const all = (parts: ReadonlyArray<ReadonlyArray<Value>>, open: string, close: string): Array<Value> => [
      constant(open),
      ...parts.flatMap((part, index) => (index > 0 ? [constant(","), ...part] : part)),
      constant(close),
    ]
    if (one.kind === "list") return all(one.items.map(write), "[", "]")
    if (one.kind === "object")
      return all(
        [...one.members].map(([name, member]) => [constant(`${JSON.stringify(name)}:`), ...write(member)]),
        "{",
        "}",
      )
    const text = jsonTextOf(one.kind === "thing" ? (one.stored ?? giveUp)() : one)
    const isQuoted = outline(text).startsWith('"')
    return text.map((part) =>
      isReference(part)
        ? { kind: "held", type: "string", reference: isQuoted ? { ...part, filter: "json" } : part }
        : constant(part),
    )
  }
  return indent === UNDEFINED
    ? joinedText(write(value))
    : constant(JSON.stringify(dataOf(value), null, numberIn(indent)))
}

const rounding = (how: "floor" | "ceil" | "round" | "trunc"): Thing =>
  method((value = UNDEFINED) =>
    value.kind === "thing" ? (value.round ?? giveUp)(how) : constant(Math[how](numberIn(value))),
  )

const isInteger = (value: Value, seen: (spot: Spot) => Spot = (spot) => spot): Formula =>
  inEachCase(value, (one) => {
    if (one.kind === "constant") return Number.isInteger(one.value)
    const spot = seen(spotFor(one))
    const kinds = spot.view === "text" ? Kind.filledString : NUMBERS
    return (
      (spot.kinds & kinds) !== 0 && { kind: "atom", spot, verb: ["is integer"], may: kinds, must: kinds & Kind.zero }
    )
  })

/** It would cut a fraction off, which no check can. So one fails the line. */
const parsedInt = (machine: Machine, value: Value = UNDEFINED, radix?: Value): Value => {
  if (radix && numberIn(radix) !== 10) giveUp()
  if (value.kind === "thing") return (value.round ?? giveUp)("trunc")
  if (value.kind === "constant") return constant(Number.parseInt(String(value.value), 10))
  if (value.kind === "spot") machine.guard(isInteger(value, textSpot))
  return toNumber(value)
}

const testOf = (weigh: (value: Value) => Formula): Thing => method((value = UNDEFINED) => truth(weigh(value)))

const ofKinds = (kinds: number): Thing => testOf((value) => isKind(value, kinds))

/** A path such as `a.b[0]`, as lodash and chai read it. */
export const atPath = (value: Value, path: string): Value =>
  (/^[^\\]+$/.test(path) ? (path.match(/\[\d+\]|[^.[\]]+/g) ?? []) : giveUp())
    .map((key) => (/^\[?\d+\]?$/.test(key) ? Number(key.replace(/\D/g, "")) : key))
    .reduce(dataMember, value)

const lodash = (machine: Machine): Thing => {
  const each = method((list = UNDEFINED, callback) => callMember(machine, list, "forEach", [callback ?? UNDEFINED]))
  return thingWith({
    random: method((a, b, more) => (more ? giveUp() : wholeBetween(machine, b ? numberIn(a) : 0, numberIn(b ?? a)))),
    isEqual: method((a = UNDEFINED, b = UNDEFINED) => truth(equals(a, b, true))),
    get: method((value = UNDEFINED, path, more) => (more ? giveUp() : atPath(value, stringIn(path)))),
    has: method((value = UNDEFINED, path) => truth(not(isKind(atPath(value, stringIn(path)), Kind.missing)))),
    each,
    forEach: each,
    isArray: ofKinds(Kind.list),
    isString: ofKinds(STRINGS),
    isNumber: ofKinds(NUMBERS),
    isBoolean: ofKinds(BOOLEANS),
    isNull: ofKinds(Kind.null),
    isObject: ofKinds(CONTAINERS),
    isPlainObject: ofKinds(Kind.object),
  })
}

const AJV: Thing = {
  kind: "thing",
  construct: ([options]) => {
    const names = options?.kind === "object" ? [...options.members.keys()] : []
    if (names.some((name) => !["logger", "allErrors", "verbose"].includes(name))) giveUp()
    const fits = (schema: Value = UNDEFINED, data: Value = UNDEFINED): Value => truth(fitsSchemaOf(data, schema, "ajv"))
    return thingWith({ validate: method(fits), compile: method((schema) => method((data) => fits(schema, data))) })
  },
}

const fitsTv4 = (data: Value = UNDEFINED, schema: Value = UNDEFINED, ...flags: ReadonlyArray<Value>): Value =>
  flags.some((flag, index) => index > 0 && truthy(flag) !== false) ? giveUp() : truth(fitsSchemaOf(data, schema, "tv4"))

const withResult = method((...args) => ({
  kind: "object",
  members: new Map([
    ["valid", fitsTv4(...args)],
    ["error", OPAQUE],
    ["errors", OPAQUE],
    ["missing", OPAQUE],
  ]),
}))

const TV4 = thingWith({ validate: method(fitsTv4), validateResult: withResult, validateMultiple: withResult })

export const IGNORED: Thing = action(() => {})

/** `modules` are more for `require` to give. */
export const builtinsFor = (machine: Machine, modules: Readonly<Record<string, Value>> = {}): Record<string, Value> => {
  const uuid = method(() => drawn(machine, "@uuid", "string"))
  const moment = method((given) => momentOf(machine, given))
  const number = method((value = UNDEFINED) => machine.onEach(value, toNumber))
  const integer = method((value, radix) => machine.onEach(value ?? UNDEFINED, (one) => parsedInt(machine, one, radix)))
  const all: Readonly<Record<string, Value>> = {
    ...modules,
    uuid: thingWith({ v4: uuid }, uuid),
    moment: thingWith({ utc: moment }, moment),
    lodash: lodash(machine),
    ajv: AJV,
    tv4: TV4,
  }
  const hasOwn = method((value = UNDEFINED, key = UNDEFINED) => callMember(machine, value, "hasOwnProperty", [key]))
  const keys = method((value = UNDEFINED) => {
    // A string or a list has keys too, which no check can count.
    machine.guard(isKind(value, CONTAINERS))
    return machine.onEach(value, keysOf)
  })
  return {
    undefined: UNDEFINED,
    console: { kind: "thing", member: () => IGNORED },
    require: method((name) => lookUp(all, stringIn(name)) ?? giveUp()),
    _: lodash(machine),
    tv4: TV4,
    JSON: thingWith({
      parse: method((text = UNDEFINED, more) => (more ? giveUp() : parsedJson(machine, text))),
      stringify: method((value = UNDEFINED, replacer, indent) =>
        replacer && isNullish(replacer) !== true ? giveUp() : stringified(value, indent),
      ),
    }),
    Math: thingWith({
      random: method(() => random(machine)),
      ...Object.fromEntries((["floor", "ceil", "round", "trunc"] as const).map((how) => [how, rounding(how)])),
    }),
    Date: thingWith(
      { now: method(() => millis(machine)) },
      { construct: ([from, more]) => dateOf(machine, from, more) },
    ),
    RegExp: {
      kind: "thing",
      construct: ([source, flags]) =>
        source?.kind === "pattern" && !flags
          ? source
          : { kind: "pattern", source: stringIn(source), flags: flags ? stringIn(flags) : "" },
    },
    Error: { kind: "thing", construct: () => OPAQUE },
    Array: thingWith({ isArray: ofKinds(Kind.list) }, { name: "Array" }),
    Object: thingWith(
      { keys, hasOwn, prototype: thingWith({ hasOwnProperty: thingWith({ call: hasOwn }) }) },
      { name: "Object" },
    ),
    Number: thingWith(
      { isInteger: testOf(isInteger), isFinite: ofKinds(NUMBERS), parseInt: integer, parseFloat: number },
      number,
    ),
    String: method((value = UNDEFINED) => machine.onEach(value, asStringValue)),
    Boolean: testOf(truthy),
    parseInt: integer,
    parseFloat: number,
  }
}
