/** `duration`: how long the call took, in milliseconds. */
import { alone, foundNumber, type SubjectRule } from "./subject.js"

export const durationSubject: SubjectRule<{ readonly kind: "duration" }> = {
  parse: alone("duration"),
  isNumber: () => true,
  find: (_, { response }) => foundNumber(Math.round(response.durationMs)),
}
