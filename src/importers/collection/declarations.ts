/** The variables that a source declares, with a value for each of its environments. */

import { asString, type Data, isData } from "../../core/contract/jsonOrYaml.js"
import { isSecretName } from "../../core/values/secretName.js"
import { PLACEHOLDER } from "../dynamic.js"
import type { Loss } from "../model.js"
import { cleanName, slug, uniqueNames, VariableTable } from "../names.js"
import type { DeclaredVariable } from "../scripts/keep.js"
import type { VariableScope } from "../scripts/values.js"
import type { TextReference } from "../text.js"

export interface Declaration {
  readonly name: string
  readonly value: string
  /** The type that a script would see, if it is not a string. */
  readonly type?: "number" | "boolean" | undefined
  readonly isSecret?: boolean
}

export interface DeclaredEnvironment {
  readonly name: string
  readonly declarations: ReadonlyArray<Declaration>
}

export interface DeclarationSources {
  /** The declarations that apply in every environment. A later one overrides an earlier one. */
  readonly shared: ReadonlyArray<Declaration>
  /** The shared declarations override these. */
  readonly globals?: ReadonlyArray<Declaration>
  readonly environments: ReadonlyArray<DeclaredEnvironment>
  /** The names that a script sets. */
  readonly setByScripts?: ReadonlySet<string>
}

/** Variables that each contain several others could expand without end. */
export const MAX_EXPANSIONS = 200

type DeclarationMap = ReadonlyMap<string, Declaration>

const byName = (declarations: ReadonlyArray<Declaration>): DeclarationMap =>
  new Map(declarations.map((declaration) => [declaration.name, declaration]))

export class Declarations {
  readonly table = new VariableTable()
  /** Variables that contain other variables. `.env` expands nothing, so they are inlined where they are used. */
  readonly nested = new Map<string, string>()
  readonly losses: Array<Loss> = []
  /** There is one map for each environment, or a single map if the source has no environments. */
  private readonly resolved: ReadonlyArray<DeclarationMap>
  /** Each of ain's variables, with its value in each environment. */
  private readonly values = new Map<string, ReadonlyArray<string | undefined>>()
  /** These variables are declared empty, and are meant to be sent empty. */
  private readonly optional = new Set<string>()
  /** The source marks these variables as secrets, but their names do not look secret. */
  private readonly markedSecrets = new Set<string>()
  /** The variables of `sources.setByScripts`, under the names that ain gives them. */
  private readonly changedByScripts: ReadonlySet<string>
  private readonly scopes: ReadonlyArray<readonly [VariableScope, DeclarationMap]>

  constructor(private readonly sources: DeclarationSources) {
    const { shared, globals = [], environments, setByScripts } = sources
    const lists = environments.length > 0 ? environments.map(({ declarations }) => declarations) : [[]]
    this.resolved = lists.map((list) => byName([...globals, ...shared, ...list]))
    this.scopes = [
      ["environment", byName(lists.flat())],
      ["collection", byName(shared)],
      ["global", byName(globals)],
    ]
    for (const name of new Set(this.resolved.flatMap((visible) => [...visible.keys()]))) this.define(name)
    for (const name of setByScripts ?? [])
      if (!this.resolved.some((visible) => visible.has(name))) this.table.define(name, "")
    this.changedByScripts = new Set([...(setByScripts ?? [])].map((name) => this.table.named(name).variable))
  }

  private define(name: string): void {
    const all = this.resolved.map((visible) => visible.get(name))
    const first = all[0]?.value ?? ""
    const isSetByScript = this.isSetByScript(name)
    if (PLACEHOLDER.test(first) && !isSetByScript && all.every((declaration) => declaration?.value === first)) {
      this.nested.set(name, first)
      return
    }
    const values = this.resolved.map((visible) => visible.get(name) && this.flattened(name, visible))
    const { variable } = this.table.define(name, values[0] ?? "")
    this.values.set(variable, values)
    const isSecret = isSecretName(name) || all.some((declaration) => declaration?.isSecret)
    if (isSecret && !isSecretName(variable)) this.markedSecrets.add(variable)
    if (values.includes("") && !isSecret && !isSetByScript) this.optional.add(variable)
  }

  /** Expands the nested variables in a value, for the case where environments nest them differently. */
  private flattened(name: string, visible: DeclarationMap): string {
    let remaining = MAX_EXPANSIONS
    const expand = (text: string): string =>
      text.replace(new RegExp(PLACEHOLDER, "g"), (whole, inner: string) => {
        const value = this.isSetByScript(inner) || remaining-- <= 0 ? undefined : visible.get(inner)?.value
        return value === undefined ? whole : expand(value)
      })
    const value = expand(visible.get(name)?.value ?? "")
    if (!PLACEHOLDER.test(value)) return value
    this.losses.push({
      kind: "nested variable",
      text: `the value of ${name}, which needs ${PLACEHOLDER.exec(value)?.[0]}. Fill it in`,
    })
    return ""
  }

  /** Adds the default and the filters that a variable needs in a template. A `captured` variable may be empty. */
  withMarks(reference: TextReference, captured?: ReadonlySet<string>): TextReference {
    const { variable, fallback, filter } = reference
    const mayBeCapturedEmpty =
      captured?.has(variable) && !isSecretName(variable) && filter !== "as-json" && fallback === undefined
    return {
      ...reference,
      fallback: fallback ?? (this.optional.has(variable) ? "" : undefined),
      marks: [
        ...(this.markedSecrets.has(variable) ? (["as-secret"] as const) : []),
        ...(mayBeCapturedEmpty ? (["as-is"] as const) : []),
      ],
    }
  }

  /** The source declares the name, or a script sets it. */
  has(name: string): boolean {
    return this.isSetByScript(name) || this.resolved.some((visible) => visible.has(name))
  }

  isDeclared({ variable }: TextReference): boolean {
    return this.values.has(variable)
  }

  isSetByScript(name: string): boolean {
    return this.sources.setByScripts?.has(name) === true
  }

  /** Returns the variable's value in each environment, or an empty list if a script changes it. */
  valuesOf({ variable }: TextReference): ReadonlyArray<string | undefined> {
    return this.changedByScripts.has(variable) ? [] : (this.values.get(variable) ?? [this.table.values.get(variable)])
  }

  isSetOnlyByScript(reference: TextReference): boolean {
    return this.changedByScripts.has(reference.variable) && !this.hasValue(reference)
  }

  hasValue({ variable }: TextReference): boolean {
    return (this.values.get(variable) ?? [this.table.values.get(variable)]).some(Boolean)
  }

  /** Defines a variable whose value is computed from another's, in each environment. */
  derived(from: TextReference, suffix: string, change: (value: string) => string): TextReference {
    const values = this.valuesOf(from).map((value) => value && change(value))
    const reference = this.table.helper(`${from.variable}_${suffix}`, `${suffix} ${from.variable}`)
    this.table.values.set(reference.variable, values[0] ?? "")
    this.values.set(reference.variable, values)
    if (this.markedSecrets.has(from.variable)) this.markedSecrets.add(reference.variable)
    if (this.optional.has(from.variable)) this.optional.add(reference.variable)
    return reference
  }

  /** Describes a variable for the translator of scripts. */
  declared(name: string): DeclaredVariable | undefined {
    const all = this.resolved.flatMap((visible) => visible.get(name) ?? [])
    if (all.length === 0) return undefined
    return {
      scopes: this.scopes.flatMap(([scope, visible]) => (visible.has(name) ? [scope] : [])),
      isString: all.every(({ type, value }) => type === undefined && !PLACEHOLDER.test(value)),
      isTyped: all.some(({ type }) => type !== undefined),
      hasValue: this.resolved.every((visible) => visible.get(name)?.value),
    }
  }

  /** Makes `.env` hold a variable as a kept script expects to find it, and returns ain's name for the variable. */
  exposeToScripts(name: string): string {
    const { variable } = this.table.named(name)
    const nested = this.nested.get(name)
    // A script reads a nested value unexpanded, and can tell an undefined variable from an empty one.
    if (nested !== undefined) this.table.values.set(variable, nested)
    else if (!this.declared(name)) this.table.values.delete(variable)
    return variable
  }

  /**
   * `.env` holds the first environment. Each profile overrides its values, so that no environment gets another's token.
   */
  profiles(): Map<string, Map<string, string>> {
    const unique = uniqueNames("-")
    return new Map(
      this.sources.environments.map(({ name, declarations }, index) => {
        const own = new Set(declarations.map((declaration) => this.table.named(declaration.name).variable))
        const lines = [...this.values]
          .filter(([variable, values]) => own.has(variable) || values[index] !== values[0])
          .map(([variable, values]) => [variable, values[index] ?? ""] as const)
        const unaccented = cleanName(name).normalize("NFKD").replace(/\p{M}/gu, "")
        return [unique(slug(unaccented.replace(/[^ -~]/g, " "), "profile")), new Map(lines)]
      }),
    )
  }

  /** The value of each secret in every environment, with the name of a variable that holds it. */
  secrets(): Map<string, string> {
    const marked = this.resolved.flatMap((visible) =>
      [...visible.values()].filter(({ name, isSecret }) => isSecret || isSecretName(name)),
    )
    const stored = [...this.table.values].flatMap(([name, value]) => (isSecretName(name) ? { name, value } : []))
    const secrets = [...marked, ...stored].filter(({ value }) => !PLACEHOLDER.test(value))
    return new Map(secrets.map(({ name, value }) => [value, name]))
  }
}

/** Nested members get dotted names, to match `{{a.b}}`. */
export const flatDeclarations = (data: Data, prefix = ""): Array<Declaration> =>
  Object.entries(data).flatMap(([key, value]): Array<Declaration> => {
    const name = prefix + key
    if (isData(value)) return flatDeclarations(value, `${name}.`)
    return [
      { name, value: asString(value), type: (["number", "boolean"] as const).find((type) => type === typeof value) },
    ]
  })
