/** A collection's variables, and the environments that were given with it. */

import {
  asData,
  asString,
  type Data,
  parseJsonOrYaml,
  textOfSource,
  UnreadableSourceError,
} from "../../core/contract/jsonOrYaml.js"
import { causeOf } from "../../core/diagnostics/errors.js"
import { type Declaration, Declarations } from "../collection/declarations.js"
import { isDisabled } from "../collection/request.js"
import type { CollectionContext } from "../collection/values.js"
import type { NamedContent } from "../input.js"
import { asDataList } from "../input.js"
import type { Loss } from "../model.js"

const declarationsIn = (list: unknown, losses: Array<Loss>): Array<Declaration> =>
  asDataList(list).flatMap((item) => {
    const name = asString(item.key ?? item.id)
    if (isDisabled(item)) losses.push({ kind: "disabled variable", text: `the disabled variable ${name}` })
    const type = (["number", "boolean"] as const).find(
      (candidate) => candidate === item.type || (item.type !== "string" && candidate === typeof item.value),
    )
    return isDisabled(item) || name === ""
      ? []
      : { name, value: asString(item.value), type, isSecret: item.type === "secret" }
  })

const environmentIn = ({ name, content }: NamedContent): Data => {
  try {
    const document = parseJsonOrYaml(textOfSource(content))
    const environment = asData(document.environment ?? document)
    if (!Array.isArray(environment.values)) throw new UnreadableSourceError('it has no list of "values"')
    return { ...environment, name: asString(environment.name) || name.replace(/^.*[\\/]|\..*$/g, "") }
  } catch (cause) {
    throw new UnreadableSourceError(`its Postman environment ${name} cannot be read: ${causeOf(cause)}`)
  }
}

/** newman ignores the variables of a folder or a request, so any other source of a name overrides them. */
export const localVariablesOf = (item: Data, { declarations, losses }: CollectionContext): Array<Declaration> =>
  declarationsIn(item.variable, losses).filter(({ name }) => !declarations.has(name))

export const postmanDeclarations = (
  collection: Data,
  files: ReadonlyArray<NamedContent>,
  setByScripts: ReadonlySet<string>,
): Declarations => {
  const losses: Array<Loss> = []
  const all = files.map(environmentIn)
  const globals = all.filter((environment) => environment._postman_variable_scope === "globals")
  const declarations = new Declarations({
    setByScripts,
    shared: declarationsIn(collection.variable, losses),
    globals: globals.flatMap(({ values }) => declarationsIn(values, losses)),
    environments: all
      .filter((environment) => !globals.includes(environment))
      .map(({ name, values }) => ({ name: asString(name), declarations: declarationsIn(values, losses) })),
  })
  declarations.losses.push(...losses)
  return declarations
}
