/** Help as plain text. `@effect/cli` colours its own even in a pipe, and spends four lines on a flag. */

import type { HelpDoc } from "@effect/cli/HelpDoc"
import type { Span } from "@effect/cli/HelpDoc/Span"
import * as Options from "@effect/cli/Options"
import { type AnyCommand, call, subcommands } from "./commands.js"
import { type Flag, flagsOf } from "./flags.js"

const spanText = (span: Span): string => {
  if (span._tag === "Sequence") return spanText(span.left) + spanText(span.right)
  return typeof span.value === "string" ? span.value : spanText(span.value)
}

/** The paragraphs of a flag's help: its type, our description, then remarks on how often it may come. */
const paragraphs = (doc: HelpDoc): Array<string> => {
  if (doc._tag === "Sequence") return [...paragraphs(doc.left), ...paragraphs(doc.right)]
  if (doc._tag === "DescriptionList") return doc.definitions.flatMap(([, text]) => paragraphs(text))
  return doc._tag === "Paragraph" ? [spanText(doc.value)] : []
}

export interface DescribedFlag extends Flag {
  readonly description: string
}

export const describeFlags = (command: AnyCommand): Array<DescribedFlag> =>
  flagsOf(command).map((flag) => ({ ...flag, description: paragraphs(Options.getHelp(flag.option))[1] ?? "" }))

const row = (left: string, right: string): string => `  ${left.padEnd(26)}${right}`

const flagRow = ({ short, long, placeholder, description }: DescribedFlag): string => {
  const hasChoices = placeholder?.includes("|")
  const names = `${short ? `${short},` : "   "} ${long} ${hasChoices ? "NAME" : (placeholder ?? "")}`
  return row(names, hasChoices ? `${description}: ${placeholder?.replaceAll("|", ", ")}` : description)
}

/** The main help fits a screen of 80 by 24. */
export const helpText = (command: AnyCommand): string => {
  const others = Object.entries(command === call ? subcommands : {}).map(([name, { summary }]) =>
    row(`ain ${name}`, summary),
  )
  return [
    `Usage: ain ${command.usage}`,
    command.summary,
    ...describeFlags(command).map(flagRow),
    ...(others.length > 0 ? ["Commands, each with its own --help:", ...others] : []),
    "Examples:",
    ...command.examples.map((example) => `  ${example}`),
    "",
  ].join("\n")
}
