/** What `${NAME|filter}` does to a value. */

import { encodeFully } from "../http/percent.js"
import type { FilterName } from "../syntax/expression.js"
import { toBase64 } from "../text/bytes.js"
import { escapeJson } from "../text/quoting.js"

const FILTERS: Readonly<Record<FilterName, (value: string) => string>> = {
  json: escapeJson,
  url: encodeFully,
  base64: toBase64,
}

export const applyFilters = (value: string, filters: ReadonlyArray<FilterName>): string =>
  filters.reduce((text, filter) => FILTERS[filter](text), value)
