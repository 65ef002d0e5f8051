/** Loads each tool when it is first asked for. */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { AllTools, ToolName, Tools } from "../../core/expect/tools.js"
import { Toolbox, type ToolboxService } from "../../services/Toolbox.js"

const LOADERS: { readonly [Name in ToolName]: () => Promise<AllTools[Name]> } = {
  jsonPath: async () => (await import("../../core/expect/jsonPath.js")).makeJsonPaths(),
  decompress: async () => (await import("./decompress.js")).decompress,
}

export const makeToolbox = (): ToolboxService => {
  const loaded = new Map<ToolName, unknown>()
  const tools: Tools = (name) => loaded.get(name) as AllTools[typeof name]
  const loadAll = async (names: ReadonlyArray<ToolName>): Promise<Tools> => {
    for (const name of names) if (!loaded.has(name)) loaded.set(name, await LOADERS[name]())
    return tools
  }
  return {
    load: (names) =>
      names.every((name) => loaded.has(name)) ? Effect.succeed(tools) : Effect.promise(() => loadAll(names)),
  }
}

export const toolboxLayer: Layer.Layer<Toolbox> = Layer.sync(Toolbox, makeToolbox)
