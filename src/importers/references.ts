/** Finds and maps the variable references in any part of a model. */
import type { TemplateModel } from "./model.js"
import type { TextReference } from "./text.js"

export const textReferencesIn = (value: unknown): Array<TextReference> => {
  if (typeof value !== "object" || value === null || ("disabled" in value && value.disabled)) return []
  return "variable" in value ? [value as TextReference] : Object.values(value).flatMap(textReferencesIn)
}

/** Lists the variables in the template's own lines, without those of its includes. */
export const referencesUsedBy = (template: TemplateModel): Array<TextReference> => {
  const { host, query, headers, body, options, vars, auth, checks, captures } = template
  return textReferencesIn([host, query, headers, body, options, vars, auth, checks, captures])
}

const NOT_COPIED = ["includes", "losses", "scripts"]

/** Returns a copy with each reference changed. Included templates, losses and scripts keep their identity. */
export const mapReferences = <A>(value: A, change: (reference: TextReference) => TextReference): A => {
  if (Array.isArray(value)) return value.map((element) => mapReferences(element, change)) as A
  if (typeof value !== "object" || value === null) return value
  if ("variable" in value) return change(value as TextReference) as A
  const copy = Object.entries(value).map(([key, member]) => [
    key,
    NOT_COPIED.includes(key) ? member : mapReferences(member, change),
  ])
  return Object.fromEntries(copy)
}
