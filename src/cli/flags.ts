/** The names of a command's flags, read back from their `@effect/cli` definitions. */
import * as Options from "@effect/cli/Options"
import type { Usage } from "@effect/cli/Usage"
import * as Option from "effect/Option"
import type { AnyCommand, Definition } from "./commands.js"

export interface Flag extends Definition<unknown> {
  /** Its key in the parsed flags. */
  readonly key: string
  readonly long: string
  readonly short: string | undefined
  /** Absent for a switch. */
  readonly placeholder: string | undefined
}

const namedIn = (usage: Usage): Extract<Usage, { _tag: "Named" }> | undefined =>
  usage._tag === "Named" ? usage : "usage" in usage ? namedIn(usage.usage) : undefined

export const flagsOf = ({ options }: AnyCommand): Array<Flag> =>
  Object.entries(options).map(([key, { option, absent }]) => {
    const usage = namedIn(Options.getUsage(option))
    const long = usage?.names.find((name) => name.startsWith("--")) ?? ""
    const short = usage?.names.find((name) => name !== long)
    return { key, option, absent, long, short, placeholder: usage && Option.getOrUndefined(usage.acceptedValues) }
  })
