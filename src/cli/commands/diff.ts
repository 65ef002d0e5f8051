/** `ain diff`. */
import * as Effect from "effect/Effect"
import { type CliCommand, defineCommand } from "../command.js"
import { flag, operands, SHARED, values } from "../options.js"

export const diffCommand: CliCommand = defineCommand(
  "diff",
  {
    summary: "Compare two responses. Exit 0 if the same, 1 if different, 2 on trouble",
    examples: ["ain diff posts/list.ain --profile staging --profile production", "ain diff 1 3"],
  },
  {
    names: operands("TEMPLATE... | N N"),
    profiles: values("profile", "PROFILE", "Make the call under this profile. Give two"),
    ignore: values("ignore", "JSONPATH", "Leave this out of the bodies. May repeat"),
    unsafe: flag("unsafe", "Allow a method that can change data"),
    envFiles: SHARED.envFiles,
    vars: SHARED.vars,
    backend: SHARED.backend,
    showSecrets: SHARED.showSecrets,
    seed: SHARED.seed,
    noProject: SHARED.noProject,
    noPretty: SHARED.noPretty,
  },
  (args) =>
    Effect.flatMap(
      Effect.promise(() => import("../diffRun.js")),
      ({ runDiff }) => runDiff(args),
    ),
)
