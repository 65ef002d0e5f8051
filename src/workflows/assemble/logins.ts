/** Inspects a login template once, however many templates and steps log in by it. */
import * as Effect from "effect/Effect"
import type { ParsedTemplate } from "../../core/call/template.js"
import type { Failure } from "../../core/diagnostics/errors.js"
import type { Findings } from "../../core/diagnostics/finding.js"
import type { Variable } from "../../core/values/scope.js"
import type { Files } from "../../services/Files.js"
import type { Toolbox } from "../../services/Toolbox.js"
import { inspect } from "./inspect.js"
import type { Project } from "./project.js"
import type { Setting } from "./setting.js"

export type LoginInspector = (
  login: ParsedTemplate,
  setting: Setting,
) => Effect.Effect<Findings, Failure, Files | Toolbox>

interface Inspection {
  readonly project: Project | undefined
  /** Each variable that it asked for, and what it got. A step may give one of them another value. */
  readonly asked: ReadonlyArray<readonly [string, Variable | undefined]>
  readonly findings: Findings
}

const holdsFor = ({ project, asked }: Inspection, setting: Setting): boolean =>
  project === setting.project && asked.every(([name, variable]) => setting.variables.get(name) === variable)

export const makeLoginInspector = (): LoginInspector => {
  const latest = new Map<ParsedTemplate, Inspection>()
  return (login, setting) => {
    const earlier = latest.get(login)
    if (earlier && holdsFor(earlier, setting)) return Effect.succeed(earlier.findings)
    const asked = new Map<string, Variable | undefined>()
    const get = (name: string): Variable | undefined => {
      const variable = setting.variables.get(name)
      asked.set(name, variable)
      return variable
    }
    const variables = { get, keys: () => setting.variables.keys() }
    return Effect.map(inspect([login], { ...setting, variables, isLogin: true }), ({ findings }) => {
      latest.set(login, { project: setting.project, asked: [...asked], findings })
      return findings
    })
  }
}
