/** Checks a file's references by searching its text, which takes a fraction of the time of visiting every object. */

import { leadsNowhere, resolveReference, type SpecDocument } from "./description.js"

/**
 * Matches each keyword that can hold a reference, and any escape that could spell a part of one. The second group is the
 * keyword's value, if that is a quoted local pointer.
 */
const REFERENCE =
  /\$(?:ref|dynamicRef)(?:["']? *: *(["'])(#\/[^\s"'\\]*)\1(?!'))?|mapping["']?\s*:|\\(?:x|u00|U0{6})(?:24|[4-7])/g

/**
 * Whether every reference in the file leads to a value in the same file. If this is false, a reference may still be
 * fine or be only a part of an example, and the loader must visit the objects.
 */
export const hasOnlyLocalReferences = (document: SpecDocument): boolean => {
  if (document.text === undefined || document.embedded?.size) return false
  const pointers = new Set<string>()
  for (const { 2: pointer } of document.text.matchAll(REFERENCE)) {
    if (pointer === undefined) return false
    pointers.add(pointer)
  }
  return ![...pointers].some((pointer) => leadsNowhere(resolveReference(pointer, document)))
}
