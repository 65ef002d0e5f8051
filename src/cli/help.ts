/** Help as plain text. `@effect/cli` colours its own even in a pipe, and spends four lines on a flag. */
import type { CommandOutline, Flag, Outline } from "./outline.js"

const row = (left: string, right: string): string => `  ${left.padEnd(26)}${right}`

const flagRow = ({ short, long, placeholder, description }: Flag): string => {
  const hasChoices = placeholder?.includes("|")
  const names = `${short ? `${short},` : "   "} ${long} ${hasChoices ? "NAME" : (placeholder ?? "")}`
  return row(names, hasChoices ? `${description}: ${placeholder?.replaceAll("|", ", ")}` : description)
}

const usageOf = ({ name, flags, operands }: CommandOutline): string => {
  const greedy = flags.filter(({ placeholder }) => placeholder?.endsWith("..."))
  const words = [
    flags.length > 1 && "[FLAGS]",
    operands,
    ...greedy.map(({ long, placeholder }) => `[${long} ${placeholder}]`),
  ]
  return ["Usage: ain", name !== "ain" && name, ...words].filter(Boolean).join(" ")
}

/** The help of the subcommand with this name, or else the main one, which fits a screen of 80 by 24. */
export const helpText = ({ root, subcommands }: Outline, name: string | undefined): string => {
  const command = subcommands.find((one) => one.name === name) ?? root
  const others = [
    "Commands, each with its own --help:",
    ...subcommands.map((one) => row(`ain ${one.name}`, one.summary)),
  ]
  return [
    usageOf(command),
    command.summary,
    ...command.flags.map(flagRow),
    ...(command === root ? others : []),
    "Examples:",
    ...command.examples.map((example) => `  ${example}`),
    "",
  ].join("\n")
}
