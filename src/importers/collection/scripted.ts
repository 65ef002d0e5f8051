/** Places a collection's scripts in its templates and its flow, each as translated lines or as a kept file. */

import * as Either from "effect/Either"
import type { CaptureRule, FlowLine, FlowModel, ImportedAssignment, KeptScript, Rule, TemplateModel } from "../model.js"
import type { VariableTable } from "../names.js"
import { mapReferences } from "../references.js"
import { scriptsToKeep } from "../scripts/keep.js"
import { preludeFor } from "../scripts/preludes.js"
import { type ImportedScript, variablesSetBy } from "../scripts/script.js"
import type { Translation, VariableWrite } from "../scripts/translate.js"
import { isVariableRead } from "../scripts/values.js"
import { extractIfSecret } from "../secrets.js"
import { asJsonString } from "../text.js"
import type { Collection, CollectionEntry } from "./collection.js"
import type { Declarations } from "./declarations.js"
import { makeInterner } from "./interner.js"

/** The lines that scripts add to a template. */
export interface ScriptLines {
  readonly checks: ReadonlyArray<Rule>
  readonly captures: ReadonlyArray<CaptureRule>
  /** These go in the flow, before the step. As `[Vars]`, they also serve a manual call. */
  readonly vars: ReadonlyArray<ImportedAssignment>
  readonly keptScripts: ReadonlyArray<KeptScript>
}

/** The lines that scripts add to one request, and to the flow before its step. */
export interface ScriptedEntry extends ScriptLines {
  readonly entry: CollectionEntry
  /** One template for the scripts of each enclosing folder. */
  readonly includes: ReadonlyArray<TemplateModel>
  readonly before: ReadonlyArray<FlowLine>
  readonly checksStatus: boolean
  /** The variables that the scripts set before the call, and after it. */
  readonly setsBefore: ReadonlyArray<string>
  readonly setsAfter: ReadonlyArray<string>
}

export interface ScriptedCollection {
  readonly entries: ReadonlyArray<ScriptedEntry>
  readonly templates: ReadonlyArray<TemplateModel>
  readonly flows: ReadonlyArray<FlowModel>
  readonly translated: ReadonlyArray<ImportedScript>
  readonly kept: ReadonlyArray<ImportedScript>
}

const captureOf = ({ name, condition, value }: VariableWrite, table: VariableTable): CaptureRule => {
  const { variable } = table.named(name)
  const rest =
    "subject" in value
      ? [`${value.isOptional ? "?=" : "="} ${value.subject}`]
      : ["= value ", ...asJsonString(extractIfSecret([name], value, table))]
  return { name: variable, text: [...condition, `${variable} `, ...rest] }
}

const translatedLines = (translation: Translation, phase: KeptScript["phase"], table: VariableTable): ScriptLines => {
  const { checks, writes } = mapReferences(translation, (reference) =>
    isVariableRead(reference) ? { ...table.named(reference.variable), filter: reference.filter } : reference,
  )
  const assignmentOf = ({ name, value }: VariableWrite): Array<ImportedAssignment> =>
    "subject" in value ? [] : [{ name: table.named(name).variable, value: extractIfSecret([name], value, table) }]
  return {
    checks,
    captures: phase === "after" ? writes.map((write) => captureOf(write, table)) : [],
    vars: phase === "before" ? writes.flatMap(assignmentOf) : [],
    keptScripts: [],
  }
}

const keptLines = (script: ImportedScript, reason: string | undefined, declarations: Declarations): ScriptLines => {
  const { code, phase } = script
  const prelude = preludeFor(
    script,
    (name, scope) => !declarations.isSetByScript(name) && declarations.declared(name)?.scopes.includes(scope) === false,
  )
  const note = reason && `Kept because ${reason}`
  return { checks: [], captures: [], vars: [], keptScripts: [{ code, phase, prelude, note }] }
}

const mergeLines = (all: ReadonlyArray<ScriptLines>): ScriptLines => ({
  checks: all.flatMap(({ checks }) => checks),
  captures: all.flatMap(({ captures }) => captures),
  // A template may define a name only once.
  vars: [...new Map(all.flatMap(({ vars }) => vars).map((assignment) => [assignment.name, assignment])).values()],
  keptScripts: all.flatMap(({ keptScripts }) => keptScripts),
})

const scriptsIn = ({ scripts = [] }: CollectionEntry, phase: KeptScript["phase"]): Array<ImportedScript> =>
  scripts.flatMap(({ list }) => list.filter((script) => script.phase === phase))

export const placeScripts = ({ entries, context, keepScripts }: Collection): ScriptedCollection => {
  const { declarations, table } = context
  const phases = entries.flatMap((entry) => [scriptsIn(entry, "before"), scriptsIn(entry, "after")])
  const all = [...new Set(phases.flat())]
  const reasons = keepScripts ? undefined : scriptsToKeep(phases, (name) => declarations.declared(name))
  const translationOf = (script: ImportedScript): Translation | undefined =>
    reasons && !reasons.has(script) ? Either.getOrUndefined(script.translation) : undefined
  const linesOf = (script: ImportedScript): ScriptLines => {
    const translation = translationOf(script)
    return translation
      ? translatedLines(translation, script.phase, table)
      : keptLines(script, reasons?.get(script), declarations)
  }
  const variablesSet = (scripts: ReadonlyArray<ImportedScript>): Array<string> =>
    [...variablesSetBy(scripts)].map((name) => table.named(name).variable)
  const [templates, flows] = [makeInterner<TemplateModel>(), makeInterner<FlowModel>()]

  const scriptedOf = (entry: CollectionEntry): ScriptedEntry => {
    const groups = (entry.scripts ?? []).map(({ folder, list }) => ({ folder, lines: mergeLines(list.map(linesOf)) }))
    const includes = groups.flatMap(({ folder, lines }) => {
      const isEmpty = Object.values(lines).every((list) => list.length === 0)
      return folder && !isEmpty ? templates.intern({ path: [...folder, "scripts"], ...lines }) : []
    })
    const before = groups.flatMap(({ folder, lines: { vars } }): Array<FlowLine> => {
      const lines = vars.map((assignment) => ({ kind: "set", ...assignment }) as const)
      if (!folder || lines.length === 0) return lines
      return [{ kind: "use", flow: flows.intern({ path: [...folder, "before each"], lines }) }]
    })
    return {
      ...mergeLines(groups.flatMap(({ folder, lines }) => (folder ? [] : lines))),
      entry,
      includes,
      before,
      checksStatus: scriptsIn(entry, "after").some((script) => translationOf(script)?.checksStatus),
      setsBefore: variablesSet(scriptsIn(entry, "before")),
      setsAfter: [...variablesSet(scriptsIn(entry, "after")), ...(entry.captures ?? []).map(({ name }) => name)],
    }
  }
  return {
    entries: entries.map(scriptedOf),
    templates: templates.all(),
    flows: flows.all(),
    translated: all.filter(translationOf),
    kept: all.filter((script) => !translationOf(script)),
  }
}
