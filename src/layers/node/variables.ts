/** The variables of this process. */

import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { type Environment, Variables } from "../../services/Variables.js"

export const variablesLayer: Layer.Layer<Variables> = Layer.succeed(Variables, {
  environment: Effect.sync(() => ({ ...process.env }) as Environment),
})
