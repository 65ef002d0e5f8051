/** Short scripts that prepare the sandbox for a kept script, such as by defining Insomnia's objects from Postman's. */

import type { Prelude } from "../model.js"
import type { ImportedScript } from "./script.js"
import type { ScriptDialect } from "./syntax.js"
import type { VariableScope } from "./values.js"

const INSOMNIA = `// Defines Insomnia's object. Each script has a pm of its own, so each one calls this first.
useInsomnia = (pm) => {
  insomnia = Object.create(pm, { baseEnvironment: { value: pm.collectionVariables } })
}
`

const JETBRAINS = `// Defines the objects of JetBrains' HTTP client. Each script has a pm of its own, so each one calls this first.
useJetBrains = (pm) => {
  const variablesIn = (scope) => ({
    get: (name) => pm.variables.get(name) ?? null,
    set: (name, value) => scope.set(name, value),
    clear: (name) => scope.unset(name),
    clearAll: () => scope.clear(),
  })

  client = {
    test: (name, check) => pm.test(name, check),
    assert: (condition, message = "Assertion failed") => {
      if (!condition) throw new Error(message)
    },
    log: (...values) => console.log(...values),
    global: variablesIn(pm.environment),
  }

  const request = {
    method: pm.request.method,
    variables: variablesIn(pm.variables),
    environment: { get: variablesIn(pm.environment).get },
  }

  if (pm.response) {
    const valuesOf = (name) =>
      pm.response.headers.filter(({ key }) => key.toLowerCase() === name.toLowerCase()).map(({ value }) => value)
    const [type = ""] = valuesOf("Content-Type")
    const text = pm.response.text() ?? ""
    response = {
      status: pm.response.code,
      body: /json/i.test(type) && text !== "" ? pm.response.json() : text,
      headers: { valuesOf, valueOf: (name) => valuesOf(name)[0] ?? null },
      contentType: { mimeType: type.split(";")[0].trim(), charset: /charset=([^;]+)/i.exec(type)?.[1] },
    }
  }

  // Only paths of names and indexes are supported, such as $.items[0].id.
  jsonPath = (value, path) => {
    if (!/^\\$(\\.\\w+|\\[\\d+\\])*$/.test(path)) throw new Error("jsonPath does not support " + path)
    return (path.match(/\\w+/g) ?? []).reduce((parent, key) => parent?.[key], value)
  }

  // Postman gives each script its own variable named request, which would hide a global.
  return request
}
`

const PRELUDES: Readonly<Partial<Record<ScriptDialect, Prelude>>> = {
  insomnia: { name: "insomnia", code: INSOMNIA, call: "useInsomnia(pm); " },
  jetbrains: { name: "jetbrains", code: JETBRAINS, call: "request = useJetBrains(pm); " },
}

const SCOPE_OBJECTS = { environment: "environment", collection: "collectionVariables", global: "globals" }

/** Returns the code that must run before a kept script. `isAbsent` tells whether a scope lacks a variable of another. */
export const preludeFor = (
  { dialect, usage }: ImportedScript,
  isAbsent: (name: string, scope: VariableScope) => boolean,
): Prelude | undefined => {
  const lines = usage.reads.flatMap(({ name, scope }) =>
    scope !== "local" && isAbsent(name, scope) ? `pm.${SCOPE_OBJECTS[scope]}.unset(${JSON.stringify(name)})\n` : [],
  )
  const note = "// ain shows a variable in every scope. In Postman, these scopes do not have these variables.\n"
  return (
    PRELUDES[dialect] ?? (lines.length > 0 ? { name: "scopes", code: note + [...new Set(lines)].join("") } : undefined)
  )
}
