/**
 * Shares variables between scripts and templates. Postman has four scopes, and ain has one set of variables.
 * So each of ain's variables appears in three scopes, and a template gets what scripts set by Postman's precedence.
 */

import { FROM_SCRIPT, type Variable, type VariableMap } from "../values/scope.js"
import { scriptValueText } from "./text.js"

/** The scopes in order of precedence. A data row comes between the first two. */
export const SCOPE_NAMES = ["_variables", "environment", "collectionVariables", "globals"] as const

export type ScopeName = (typeof SCOPE_NAMES)[number]

/** Marks a value that a scope has from ain, and not from a script. */
const INHERITED = "ain"

interface ScopeValue {
  readonly key: string
  readonly value: unknown
  readonly id?: string
}

export type ScopeValues = Readonly<Record<ScopeName, { readonly values: ReadonlyArray<ScopeValue> }>>

/** A mutation with no value unsets its name. */
export type ScopeMutations = Readonly<Record<ScopeName, ReadonlyArray<readonly [name: string, value?: unknown]>>>

/**
 * Runs before each script. Without this code, the copy of a variable that ain put in a higher scope would hide
 * from `pm.variables.get` what the script has just set in a lower one.
 */
export const SCOPES_PRELUDE = `[pm.environment, pm.collectionVariables, pm.globals].forEach((scope, at, all) => {
  const set = scope.set
  Object.defineProperty(scope, "set", { value(key, value, options) {
    const copies = all.slice(0, at + 1).map(({ values }) => values.one(key))
    for (const copy of copies) if (copy && copy.id === "${INHERITED}") copy.value = value
    if (copies[at]) delete copies[at].id
    return set.call(scope, key, value, options)
  } })
});`

/** Stands in a scope for a variable of ain's that a script has unset there. */
const UNSET = Symbol("unset")

const typedValue = ({ value, capturedAs }: Variable): unknown => (capturedAs === "json" ? JSON.parse(value) : value)

/** A list is joined by commas, as in Postman. Postman writes an object as `[object Object]`, which nobody wants. */
const variableOf = (value: unknown): Variable => {
  const isText = typeof value === "string" || Array.isArray(value)
  return {
    value: Array.isArray(value) ? value.map(scriptValueText).join(",") : scriptValueText(value ?? null),
    literal: true,
    capturedAs: isText ? "string" : "json",
    isNothing: value === null,
    origin: FROM_SCRIPT,
  }
}

export interface SharedVariables {
  /** The row's cells, captures and `set` values. What scripts set goes here too. */
  readonly own: Map<string, Variable>
  /** The row's cells, which `own` starts with. */
  readonly cells: ReadonlyMap<string, Variable>
  /** The variables under `own`. */
  readonly inherited: VariableMap
}

/** The scopes of one flow, or of one call by hand. */
export class Scopes {
  /** What scripts have set, by the names that scripts use. */
  private readonly scopes = SCOPE_NAMES.map(() => new Map<string, unknown>())
  /** ain's own values, by the same names. */
  private fromAin = new Map<string, unknown>()
  /** What `own` held when a script last changed each name. Anything else there is a later capture or `set`. */
  private readonly published = new Map<string, Variable | undefined>()
  private readonly scriptNames = new Map<string, string>()
  private readonly ainNames = new Map<string, string>()

  constructor(private readonly shared: SharedVariables) {}

  rename(name: string, scriptName: string): void {
    this.scriptNames.set(name, scriptName)
    this.ainNames.set(scriptName, name)
  }

  readonly scriptName = (name: string): string => this.scriptNames.get(name) ?? name

  readonly ainName = (scriptName: string): string => this.ainNames.get(scriptName) ?? scriptName

  /** The scopes for the next script, which may read these variables. */
  valuesFor(variables: ReadonlyMap<string, Variable>): ScopeValues {
    this.forgetOverwritten()
    const fromAin = new Map<string, unknown>()
    for (const [name, given] of variables) {
      const key = this.scriptName(name)
      const variable = this.isCell(name) ? this.shared.inherited.get(name) : given
      if (variable?.origin === FROM_SCRIPT) {
        if (this.fromAin.has(key)) fromAin.set(key, this.fromAin.get(key))
      } else if (variable && (variable === given || variable.origin !== "the environment"))
        fromAin.set(key, typedValue(variable))
    }
    this.fromAin = fromAin
    return Object.fromEntries(SCOPE_NAMES.map((name, at) => [name, { values: this.valuesAt(at) }])) as never
  }

  /** The row for `pm.iterationData`. As in newman, a cell of a CSV file is a number if it reads as one. */
  row(): Record<string, unknown> {
    const cellValue = (cell: Variable): unknown =>
      cell.capturedAs === undefined && /^-?\d/.test(cell.value) && String(Number(cell.value)) === cell.value
        ? Number(cell.value)
        : typedValue(cell)
    return Object.fromEntries([...this.shared.cells].map(([name, cell]) => [this.scriptName(name), cellValue(cell)]))
  }

  /** Applies a script's changes, and returns ain's names for the changed variables. */
  apply(mutations: ScopeMutations): Array<string> {
    const keys = SCOPE_NAMES.flatMap((scope, at) =>
      mutations[scope].map((mutation) => {
        const key = String(mutation[0])
        this.scopes[at]?.set(key, mutation.length > 1 ? mutation[1] : UNSET)
        return key
      }),
    )
    return [...new Set(keys)].map((key) => this.publish(key))
  }

  /** What scripts have set, by ain's names. `pm.variables` is left out, since Postman drops it after the run. */
  lastingVariables(): Map<string, Variable> {
    this.forgetOverwritten()
    const keys = this.scopes.flatMap((scope) => [...scope.keys()])
    return new Map(
      keys.flatMap((key) => {
        const holder = this.holderOf(key, 1)
        return holder ? [[this.ainName(key), variableOf(holder.get(key))] as const] : []
      }),
    )
  }

  private isCell(name: string): boolean {
    const { cells, own } = this.shared
    return cells.has(name) && cells.get(name) === own.get(name)
  }

  /** The first of these scopes in which a script has given the name a value. */
  private holderOf(key: string, from: number, to?: number): Map<string, unknown> | undefined {
    return this.scopes.slice(from, to).find((scope) => scope.has(key) && scope.get(key) !== UNSET)
  }

  private valuesAt(at: number): Array<ScopeValue> {
    const scope = this.scopes[at] ?? new Map()
    const values: Array<ScopeValue> = []
    for (const [key, value] of at === 0 ? [] : this.fromAin) {
      const lower = this.holderOf(key, at + 1)
      if (!scope.has(key)) values.push({ key, value: lower ? lower.get(key) : value, id: INHERITED })
    }
    for (const [key, value] of scope) if (value !== UNSET) values.push({ key, value })
    return values
  }

  private forgetOverwritten(): void {
    for (const [name, variable] of this.published) {
      if (this.shared.own.get(name) === variable) continue
      this.published.delete(name)
      for (const scope of this.scopes) scope.delete(this.scriptName(name))
    }
  }

  private publish(key: string): string {
    const { own, cells } = this.shared
    const name = this.ainName(key)
    const holder = this.holderOf(key, 0, cells.has(name) ? 1 : undefined)
    const variable = holder ? variableOf(holder.get(key)) : cells.get(name)
    // A capture or a `set` counts as part of the environment, so `pm.globals.clear()` leaves it alone.
    const isGone = own.get(name)?.origin === FROM_SCRIPT || this.scopes[1]?.get(key) === UNSET
    if (variable) own.set(name, variable)
    else if (isGone) own.delete(name)
    this.published.set(name, own.get(name))
    return name
  }
}
