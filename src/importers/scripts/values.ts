/** What an expression of a script stands for, as far as a line of a template can say it. */
import type { RuleText } from "../model.js"
import type { Text, TextReference } from "../text.js"
import { untranslatable } from "./syntax.js"

/** Postman's scopes, from the strongest. Reading `local`, which is `pm.variables`, searches them all. */
export const SCOPES = ["local", "environment", "collection", "global"] as const

export type VariableScope = (typeof SCOPES)[number]

/** `json` is any value whose type ain remembers. An `unknown` value is right in a request, but not in a comparison. */
export type VariableType = "string" | "json" | "unknown"

/** A reference to a variable under the script's own name for it. */
export interface VariableRead extends TextReference {
  readonly scope: VariableScope
  /** The line is right only if the variable has this type. A string is also `json`. */
  readonly needs: VariableType
}

export const isVariableRead = (reference: TextReference): reference is VariableRead => "needs" in reference

/** This step of a path stands for each item of a list in turn. */
export const EACH_ITEM = Symbol("each item")

export type PathStep = string | number | typeof EACH_ITEM

/** A part of the response. Only the source `json` has a path. */
export interface ResponsePart {
  readonly kind: "part"
  readonly source: "json" | "status" | "duration" | "body" | "reason" | `header ${string}`
  readonly path: ReadonlyArray<PathStep>
  readonly view?: "length" | "count" | "text" | "last" | undefined
}

/** An assertion. Whenever it holds in ain, the JavaScript that it comes from holds too. */
export interface TranslatedCheck {
  readonly part: ResponsePart
  /** The operator and its right side. */
  readonly test: RuleText
  readonly modifier?: "not" | "if it exists" | undefined
  /** The JavaScript also fails whenever the check does, so the check can be negated or be a condition. */
  readonly isExact?: boolean
  /** The check says that the part equals one of these. */
  readonly choices?: ReadonlyArray<unknown>
}

export type ScriptValue =
  | ResponsePart
  | { readonly kind: "constant"; readonly value: unknown }
  | { readonly kind: "variable"; readonly name: string; readonly scope: VariableScope }
  | { readonly kind: "text"; readonly text: Text; readonly isString: boolean }
  | { readonly kind: "pattern"; readonly source: string }
  | { readonly kind: "typeof" | "keys"; readonly part: ResponsePart }
  /** A boolean, which is true if all the checks hold. */
  | { readonly kind: "checks"; readonly checks: ReadonlyArray<TranslatedCheck> }
  /** An object or a function that the host provides, such as `pm.response`. */
  | { readonly kind: "builtin"; readonly name: string }
  /** A string that only a log or the name of a test can use. A `…` stands for each part that is not known. */
  | { readonly kind: "label"; readonly label: string }

export const constant = (value: unknown): ScriptValue => ({ kind: "constant", value })

export const rootPart = (source: ResponsePart["source"]): ResponsePart => ({ kind: "part", source, path: [] })

export const asPart = (value: ScriptValue | undefined): ResponsePart =>
  value?.kind === "part" ? value : untranslatable()

export const asJsonPart = (value: ScriptValue | undefined): ResponsePart =>
  value?.kind === "part" && value.source === "json" && !value.view ? value : untranslatable()

export const asConstant = (value: ScriptValue | undefined): unknown =>
  value?.kind === "constant" ? value.value : untranslatable()

export const asStringConstant = (value: ScriptValue | undefined): string => {
  const text = asConstant(value)
  return typeof text === "string" ? text : untranslatable()
}

export const asNumberConstant = (value: ScriptValue | undefined): number => {
  const number = asConstant(value)
  return typeof number === "number" ? number : untranslatable()
}

export const childPart = (parent: ScriptValue, step: PathStep): ResponsePart => {
  const part = asJsonPart(parent)
  return { ...part, path: [...part.path, step] }
}

export const isNumeric = ({ source, view }: ResponsePart): boolean =>
  source === "status" || source === "duration" || view === "length" || view === "count"

export const isTextual = (part: ResponsePart): boolean => part.source !== "json" && !isNumeric(part)

/** Returns the text that JavaScript makes of a value, or undefined if a line cannot say it. */
export const textOfValue = (value: ScriptValue): Text | undefined => {
  if (value.kind === "text") return value.text
  if (value.kind === "constant")
    return /^(string|number|boolean)$/.test(typeof value.value) ? [String(value.value)] : undefined
  if (value.kind !== "variable") return undefined
  const read: VariableRead = { variable: value.name, scope: value.scope, needs: "string" }
  return [read]
}

export const isStringValue = (value: ScriptValue): boolean =>
  (value.kind === "text" && value.isString) || (value.kind === "constant" && typeof value.value === "string")

export const labelOf = (value: ScriptValue): string => {
  if (value.kind === "label") return value.label
  return (textOfValue(value) ?? ["…"]).map((part) => (typeof part === "string" ? part : "…")).join("")
}

const stepText = (step: PathStep): string => {
  if (step === EACH_ITEM) return "[*]"
  return typeof step === "string" && /^[a-z_]\w*$/i.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`
}

/** Returns the part as the subject of a line. */
export const subjectText = ({ source, path, view }: ResponsePart): string =>
  [source, source === "json" && `$${path.map(stepText).join("")}`, view].filter(Boolean).join(" ")
