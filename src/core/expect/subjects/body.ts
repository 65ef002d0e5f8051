/** `body`: the body as text. */
import { alone, foundIn, foundText, type SubjectRule } from "./subject.js"

export const bodySubject: SubjectRule<{ readonly kind: "body" }> = {
  parse: alone("body"),
  readsBody: true,
  find: (_, { text }) => foundIn(text(), foundText),
}
