/** `size`: the bytes in the body, once it is decompressed. */
import { alone, foundIn, foundNumber, type SubjectRule } from "./subject.js"

export const sizeSubject: SubjectRule<{ readonly kind: "size" }> = {
  parse: alone("size"),
  isNumber: () => true,
  readsBody: true,
  find: (_, { content }) => foundIn(content(), (bytes) => foundNumber(bytes.length)),
}
