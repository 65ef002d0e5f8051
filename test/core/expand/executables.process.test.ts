import { expect, test } from "vitest"
import { assemble, bodyOf, HEAD, messages } from "../../support/library.js"

test.each([
  ["${A:-$(printf ran)}", {}, "ran"],
  ["$(printf <%s> ${A|json})", { A: "a b) '" }, "<a b) '>"],
  ["$(printf '[Host]\\n`#\\n')\n[Config]\n literal = TRUE", {}, "[Host]\n#"],
])("%j with %j", async (written, vars, body) => {
  const request = await assemble(`${HEAD}[Body]\n${written}`, { vars })
  expect([bodyOf(request), request.warnings]).toEqual([body, []])
})

test.each([
  ["[Headers]\nA: $(printf a%bb \\043)", /^warning: A # in the output of printf/],
  ["[Query]\n$(echo a | b '|')", /^warning: There is no shell, so \| is only an argument/],
  ["$(printf '[Config]\\nTimeout=1')", /^warning: Ignored config/],
  ["[Headers]\nA: $(true)", /^fatal: Executable true printed nothing/],
  ["[Headers]\nA: $(no-such-program x)", /^fatal: Executable no-such-program x failed: command not found/],
  ["[Headers]\nA: $(sh -c 'echo out; echo err >/dev/stderr; exit 3')", /exit code 3\nIt printed:\nout\nerr$/],
])("%j", async (text, wanted) => {
  expect(await messages(assemble([HEAD, text]))).toEqual([expect.stringMatching(wanted)])
})

test.each([
  ["$(printf '[Query]\\n')a=1", "http://h?a=1"],
  ["$(printf '[Host]\\n/x\\n[query] \\043 note\\n\\n')a=1", "http://h/x?a=1"],
  ["[Query]\na=$(printf '[Query]\\n')b", "http://h?a=%5BQuery%5Db"],
])("the newline after a printed heading stays: %j", async (text, url) => {
  expect((await assemble([HEAD, text])).url).toBe(url)
})
