/** Finds the variables that an import sets, and those that the user must set before it can run. */

import { isGenerator } from "../core/values/generators.js"
import type { FlowLine, Model, TemplateModel } from "./model.js"
import { envValuesOf, templatesOf } from "./model.js"
import { referencesUsedBy, textReferencesIn } from "./references.js"
import type { TextReference } from "./text.js"

/** Lists the template and everything that it includes, in the order of merging. */
const withIncludes = (template: TemplateModel): Array<TemplateModel> => [
  ...(template.includes ?? []).flatMap(withIncludes),
  template,
]

const namesWithoutValue = (references: ReadonlyArray<TextReference>, { variables }: Model): Array<string> =>
  references
    .filter(({ variable, fallback }) => fallback === undefined && !isGenerator(variable) && !variables.get(variable))
    .map(({ variable }) => variable)

/** Lists the variables that have no value when the request is called on its own. */
export const unsetVariables = (template: TemplateModel, model: Model): Array<string> => {
  const parts = [...(model.base ? [model.base] : []), ...withIncludes(template)]
  const defined = new Set(parts.flatMap(({ vars = [] }) => vars.map(({ name }) => name)))
  return [...new Set(namesWithoutValue(parts.flatMap(referencesUsedBy), model))].filter((name) => !defined.has(name))
}

const capturedBy = (template: TemplateModel): Array<string> =>
  withIncludes(template).flatMap(({ captures = [] }) => captures.map(({ name }) => name))

/** Lists the variables that `.env` leaves empty and no earlier flow step sets, in order of first use. */
export const toFillIn = (model: Model): Array<string> => {
  const needed = new Set<string>()
  const known = new Set(model.setByScripts)
  const need = (names: ReadonlyArray<string>): void => {
    for (const name of names) if (!known.has(name)) needed.add(name)
  }
  const inFlows = new Set<TemplateModel>()
  const visit = (line: FlowLine): void => {
    if (line.kind === "use") line.flow.lines.forEach(visit)
    if (line.kind === "set") {
      need(namesWithoutValue(textReferencesIn(line.value), model))
      known.add(line.name)
    }
    if (line.kind === "step") {
      inFlows.add(line.template)
      need(unsetVariables(line.template, model))
      for (const name of capturedBy(line.template)) known.add(name)
    }
  }
  for (const flow of model.flows ?? []) if (flow.name !== undefined) flow.lines.forEach(visit)
  // The user passes a parameter of a manual call on the command line, so the parameter has no line in `.env`.
  for (const template of model.templates.filter((template) => template.isRequest && !inFlows.has(template)))
    need(unsetVariables(template, model).filter((name) => model.variables.has(name)))
  return [...needed]
}

/** Lists every variable that the import gives a value, whether in a file or while it runs. */
export const variablesDefinedBy = (model: Model): Array<string> => {
  const inFiles = envValuesOf(model).flatMap((values) => [...values.keys()])
  const assignments = [
    ...templatesOf(model).flatMap(({ vars = [], captures = [] }) => [...vars, ...captures]),
    ...(model.flows ?? []).flatMap(({ lines }) => lines.filter((line) => line.kind === "set")),
  ]
  return [...new Set([...inFiles, ...(model.setByScripts ?? []), ...assignments.map(({ name }) => name)])]
}
