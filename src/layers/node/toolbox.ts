/** Loads each tool when it is first asked for. */
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { AllTools, ToolName, Tools } from "../../core/expect/tools.js"
import { Toolbox, type ToolboxService } from "../../services/Toolbox.js"

type Get = <Name extends ToolName>(name: Name) => Promise<AllTools[Name]>

/** `get` gives a tool that another is built on. */
const LOADERS: { readonly [Name in ToolName]: (get: Get) => Promise<AllTools[Name]> } = {
  jsonPath: async (get) => (await import("../../core/expect/jsonPath.js")).makeJsonPaths(await get("patterns")),
  patterns: async () => (await import("./patterns.js")).makePatterns(),
  schemas: async (get) => (await import("./schemas.js")).makeSchemas(await get("patterns")),
  keywords: async () => (await import("./keywords.js")).makeKeywords(),
  xml: async () => (await import("./xml.js")).loadXml(),
  sha256: async () => (await import("./sha256.js")).sha256,
  decompress: async () => (await import("./decompress.js")).decompress,
}

export const makeToolbox = (): ToolboxService => {
  // Flows that run side by side must get the same tool, so a load is shared from its start.
  const loading = new Map<ToolName, Promise<unknown>>()
  const loaded = new Map<ToolName, unknown>()
  const tools: Tools = (name) => loaded.get(name) as AllTools[typeof name]
  const get: Get = (name) => {
    const tool = loading.get(name) ?? LOADERS[name](get)
    loading.set(name, tool)
    return tool as Promise<AllTools[typeof name]>
  }
  const loadAll = async (names: ReadonlyArray<ToolName>): Promise<Tools> => {
    for (const name of names) loaded.set(name, await get(name))
    return tools
  }
  return {
    load: (names) =>
      names.every((name) => loaded.has(name)) ? Effect.succeed(tools) : Effect.promise(() => loadAll(names)),
  }
}

export const toolboxLayer: Layer.Layer<Toolbox> = Layer.sync(Toolbox, makeToolbox)
