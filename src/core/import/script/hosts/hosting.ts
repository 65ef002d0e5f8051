/** What every host's objects are built from. */

import { callValue } from "../meaning/lists.js"
import type { Machine } from "../meaning/machine.js"
import { action, shownValue, type Thing } from "../meaning/value.js"
import type { ScriptVariables } from "../variables/settings.js"
import { IGNORED } from "./builtins.js"

/** The request that a script belongs to, with its `{{variables}}` as written. */
export interface ScriptedRequest {
  readonly name: string
  readonly method: string
  readonly rawBody?: string | undefined
}

export interface Hosting {
  readonly machine: Machine
  readonly variables: ScriptVariables
  readonly request: ScriptedRequest
  readonly hasResponse: boolean
  readonly tests: Thing
}

/** A test's failure does not end the script. */
export const testRunner = (machine: Machine): Thing =>
  action((name, body) => {
    const outer = machine.note
    machine.note = shownValue(name)
    try {
      if (body) machine.inFrame("test", () => callValue(body, [IGNORED]))
    } finally {
      machine.note = outer
    }
  })
