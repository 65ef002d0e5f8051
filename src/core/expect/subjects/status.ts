/** `status`: the status of the final response. */

import { numberOf } from "../value.js"
import { alone, type SubjectRule } from "./subject.js"

export const statusSubject: SubjectRule<{ readonly kind: "status" }> = {
  parse: alone("status"),
  isNumber: () => true,
  hasClasses: true,
  find: (_, { response: { status } }) => ({ readings: [numberOf(status)], className: `${Math.floor(status / 100)}xx` }),
}
