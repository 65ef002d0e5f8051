/** Builds a collection's flow. */

import { plural } from "../../core/text/display.js"
import type { FlowLine, FlowModel, Rule, TemplateModel } from "../model.js"
import { cleanName, slug } from "../names.js"
import type { Collection, StepTemplate } from "./collection.js"
import type { ScriptedCollection } from "./scripted.js"

const ANY_STATUS: Rule = { text: ["status >= 100"], note: "its tests take any status" }

const warningsOf = ({ lostChecks = 0 }: Collection): Array<FlowLine> => {
  const text = `${plural(lostChecks, "check")} ${lostChecks === 1 ? "was" : "were"} not imported, so a pass here proves less than the original did. Search the templates for "Not imported"`
  return lostChecks > 0 ? [{ kind: "warn", text }] : []
}

export const fullNameOf = ({ path }: TemplateModel): string => path.map(cleanName).join(" / ")

export const missingUrlWarning = (template: TemplateModel): string =>
  `The request ${fullNameOf(template)} has no URL, so the flow leaves it out`

/** `templates` has one element for each of `scripted.entries`. */
export const flowOf = (
  collection: Collection,
  templates: ReadonlyArray<StepTemplate>,
  scripted: ScriptedCollection,
): FlowModel => {
  // A kept script knows a step by its name, as in `setNextRequest`, and that name has no folders in it.
  const nameOf = (template: TemplateModel): string =>
    scripted.kept.length > 0 ? (template.path.at(-1) ?? "") : fullNameOf(template)
  const steps = templates.flatMap((template, index): Array<FlowLine> => {
    const { before = [], checksStatus } = scripted.entries[index] ?? {}
    // Postman still runs the scripts of such a request, and later requests may need the values that they set.
    if (!template.isRequest) return [{ kind: "warn", text: missingUrlWarning(template) }, ...before]
    const checks = [
      ...(template.stepChecks ?? []),
      ...(collection.acceptsAnyStatus && !checksStatus ? [ANY_STATUS] : []),
    ]
    return [...before, { kind: "step", template, name: nameOf(template), checks }]
  })
  return { path: [slug(collection.title, "all")], name: collection.title, lines: [...warningsOf(collection), ...steps] }
}
