// Binding a compiled plan must give the request that the general path gives.

import { expect, test } from "vitest"
import { buildCall } from "../../../src/core/call/build.js"
import { fixedContent } from "../../../src/core/call/content.js"
import { expandTemplates, mergeExpansion } from "../../../src/core/call/expansion.js"
import { bindPlan, compilePlan } from "../../../src/core/call/plan.js"
import { parseTemplate } from "../../../src/core/call/template.js"
import { sourceOf } from "../../../src/core/diagnostics/source.js"
import { fc, holds } from "../../support/arbitrary.js"

const SECTIONS = {
  Host: ["http://h", "/a/${A}", "${B}", "?q=${A|url}", "/plain # note"],
  Query: ["a=${A}", "${B}", "b = ${C:-none}", "c=1", "${C:-}"],
  Headers: ["X: ${A}", "${B}: 1", "set X: ${TOKEN}", "unset X", "Content-Type: application/json", "Y: `${A}"],
  Method: ["POST", "${A}"],
  Body: ['{"a": "${A|json}",', "  ${B}  ", "", "text", "`[Host]", "[${A}]", "${@uuid}", "${A}\nstatus == 1\n."],
  Form: ["a=${A}", "b=1", "${B}=x"],
  GraphQL: ["{ a(b: ${A}) }", 'variables {"v": "${B|json}"}'],
  Config: ["Literal=true", "QueryDelim=;", "Timeout=3"],
  Backend: ["curl", "builtin"],
  BackendOptions: ["-u ${A}", "-sS"],
  Assert: ["status == 200", "json $.a == ${A}", "${B}"],
  Capture: ["ID = json $.id", "${A} = status"],
  Auth: ["Type=bearer\nToken=${TOKEN}", "Type=basic\nUser=${A}\nPassword=${B}"],
}

const section = fc
  .constantFrom(...Object.keys(SECTIONS))
  .chain((name) =>
    fc
      .shuffledSubarray(SECTIONS[name], { minLength: 1, maxLength: name === "Body" ? 4 : 2 })
      .map((lines) => [name, lines]),
  )
const file = fc
  .uniqueArray(section, { selector: ([name]) => name, minLength: 1, maxLength: 3 })
  .map((sections) => sections.map(([name, lines]) => `[${name}]\n${lines.join("\n")}`).join("\n"))

const ORDINARY = ["a", "GET", "7", "a b", " é ", "x=1&y", "status == 1"]
const WITH_SYNTAX = [
  "",
  " ",
  "a\nb",
  "[Body]",
  "Body",
  "Expect:",
  "[Method] PUT",
  "`[Host]",
  "x\n[Method]\nPUT",
  "$(id)",
  "a#b",
  "a # b",
  "`#",
]
const value = fc.oneof({ arbitrary: fc.constantFrom(...ORDINARY), weight: 4 }, fc.constantFrom(...WITH_SYNTAX))
const variable = fc.record({ value, literal: fc.boolean() })
const variables = fc.record({ A: variable, B: variable, TOKEN: variable }).map((all) => new Map(Object.entries(all)))

const generators = { rng: () => 0.5, nowMs: () => 0 }
const CONTEXT = { findings: [], checks: {}, files: new Map(), random: () => "r", spentMs: 0 }

const outcomeOf = (sections, content) => {
  const { method, url, headers, body, options, timeout, warnings, secrets } = buildCall(sections, {
    ...CONTEXT,
    content,
  })
  const checks = ["Assert", "Capture"].map((name) => sections.merged[name]?.map((entry) => entry.value))
  return { method, url, headers, body, options, timeout, warnings, checks, secrets: secrets(), id: sections.identity() }
}

const templatesOf = (texts) => texts.map((text, index) => parseTemplate(sourceOf(`${index}.ain`, text)))

test("a bound plan gives the same request, checks, secrets and login identity as the general path", () => {
  let [bound, withContent] = [0, 0]
  const property = fc.property(fc.array(file, { minLength: 1, maxLength: 3 }), variables, (texts, values) => {
    // Only a plan that names a backend has fixed content, so some lists start with a base template.
    const templates = templatesOf(texts.length % 2 ? ["[Host]\nhttp://h\n[Backend]\ncurl", ...texts] : texts)
    const scope = { variables: values, generators }
    const plan = compilePlan(templates)
    const sections = bindPlan(plan, scope)
    if (sections === undefined) return
    const content = fixedContent(plan, {})
    bound++
    if (content) withContent++
    const expansion = expandTemplates(templates, scope)
    const general = mergeExpansion(expansion.value, new Map())
    expect([expansion.findings, general.findings, expansion.value.executables.size]).toEqual([[], [], 0])
    expect(outcomeOf(sections, content)).toEqual(outcomeOf(general.value))
  })
  holds(property, 2000)
  expect(bound).toBeGreaterThan(300)
  expect(withContent).toBeGreaterThan(30)
})

test.each([
  ["[Host]\n/${A}", "a", true],
  ["[Auth]\nType=bearer\nToken=${A}", "$(id)#\u00e9", true],
  ["[Host]\n/${A}", "a\n[Method]\nPUT", false],
  ["[Body]\n${A}", "[Host]", false],
  ["[Query]\n${A}", "status == 1", false],
  ["[Body]\n${A}\nstatus == 1\n.", "Expect:", false],
  ["[Body]\n${A}\nstatus == 1\n.", "text", true],
  ["[Host]\n/${A}", "$(id)", false],
  ["[Host]\n/${A}", "", false],
  ["[Host]\n/$(id)", "a", false],
  ["${A}\n[Host]\n/", "a", false],
  ["[Config]\nTimeout=${A}", "1", false],
])("%j with A=%j binds without the general path: %s", (text, value, isBound) => {
  const sections = bindPlan(compilePlan(templatesOf([text])), { variables: new Map([["A", { value }]]) })
  expect(sections !== undefined).toBe(isBound)
})
