/** `sha256`: the digest of the body, once it is decompressed, in hex. */
import { alone, foundIn, type SubjectRule } from "./subject.js"

export const sha256Subject: SubjectRule<{ readonly kind: "sha256" }> = {
  parse: alone("sha256"),
  readsBody: true,
  tool: "sha256",
  find: (_, { content, tools }) =>
    foundIn(content(), (bytes) => {
      const hex = tools("sha256")(bytes)
      return { readings: [hex, hex.toUpperCase()], isText: true }
    }),
}
