/** The variables of this process. */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { type Environment, Variables, type VariablesService } from "../../services/Variables.js"

export const processVariables: VariablesService = {
  environment: Effect.sync(() => ({ ...process.env }) as Environment),
}

export const variablesLayer: Layer.Layer<Variables> = Layer.succeed(Variables, processVariables)
