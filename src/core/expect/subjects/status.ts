/** `status`: the status of the final response. */
import { alone, foundNumber, type SubjectRule } from "./subject.js"

export const statusSubject: SubjectRule<{ readonly kind: "status" }> = {
  parse: alone("status"),
  isNumber: () => true,
  find: (_, { response }) => foundNumber(response.status),
}
