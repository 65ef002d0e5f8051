/** Handles values that one request takes from another's response. */

import type { CaptureRule } from "../model.js"
import type { VariableTable } from "../names.js"
import { textReferencesIn } from "../references.js"
import type { Text } from "../text.js"
import type { CollectionEntry } from "./collection.js"

export interface ResponseChain {
  /** Returns the variable that will hold `subject` from the response to the request `key`. */
  readonly reference: (key: string, subject: string, preferredName: string) => Text
  /**
   * Adds the captures, and moves each entry after those that it depends on. `keys` has each entry's key, by position.
   */
  readonly finish: (
    entries: ReadonlyArray<CollectionEntry>,
    keys: ReadonlyArray<string | undefined>,
  ) => Array<CollectionEntry>
}

/** Converts a JSONPath or XPath filter to the subject `json PATH`, `xml "XPATH"` or `body`. */
export const bodySubjectFor = (filter: string): string => {
  if (filter === "*" || filter === "") return "body"
  if (filter.startsWith("/")) return `xml ${JSON.stringify(filter)}`
  // Insomnia and REST Client accept any name after a dot, and a path with no leading `$`.
  const path = filter
    .replace(/^\$?\.?(?=[^$.[])/, "$.")
    .replace(/^(?=\[)/, "$")
    .replace(/\.\[/g, "[")
  const plain = path.replace(/\[[^\]]*\]|\.([^.[*]+)/g, (whole, name?: string) => {
    if (name === undefined || /^[a-z_]\w*$/i.test(name)) return whole
    return /^\d+$/.test(name) ? `[${name}]` : `[${JSON.stringify(name)}]`
  })
  return `json ${plain}`
}

export const makeResponseChain = (table: VariableTable): ResponseChain => {
  const captured = new Map<string, { readonly key: string; readonly capture: CaptureRule }>()
  return {
    reference: (key, subject, preferredName) => {
      const { variable } = table.helper(preferredName, JSON.stringify([key, subject]))
      captured.set(variable, { key, capture: { name: variable, text: [`${variable} = ${subject}`] } })
      return [{ variable }]
    },
    finish: (entries, keys) => {
      const ordered: Array<CollectionEntry> = []
      const seen = new Set<number>()
      const place = (index: number): void => {
        const entry = entries[index]
        if (entry === undefined || seen.has(index)) return
        seen.add(index)
        const { scripts, ...parts } = entry
        for (const { variable } of textReferencesIn(parts))
          if (captured.has(variable)) place(keys.indexOf(captured.get(variable)?.key))
        const captures = [...captured.values()].flatMap(({ key, capture }) => (key === keys[index] ? capture : []))
        ordered.push({ ...entry, captures })
      }
      for (const index of entries.keys()) place(index)
      return ordered
    },
  }
}
