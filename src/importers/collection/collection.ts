/** An ordered list of requests. The Postman, Insomnia, HTTP file and HAR importers all produce one. */
import type { Model, Rule, TemplateModel } from "../model.js"
import type { ImportedScript } from "../scripts/script.js"
import type { Text } from "../text.js"
import type { CollectionContext } from "./values.js"

/** How a request is authorized. */
export type Auth = Pick<TemplateModel, "headers" | "query" | "options" | "backend" | "auth"> & {
  /** The name of the authorization's template. */
  readonly name?: string
}

/** The scripts of a request, or of a folder or the collection around it. */
export interface ScriptGroup {
  /** The folder's path. It is empty for the collection's scripts, and absent for a request's own. */
  readonly folder?: ReadonlyArray<string>
  readonly list: ReadonlyArray<ImportedScript>
}

export interface StepTemplate extends TemplateModel {
  /** Checks that apply to the request's flow step, and not to a manual call. */
  readonly stepChecks?: ReadonlyArray<Rule>
}

/** A request, before its shared parts are moved to the base. Its `host` holds only the URL's path. */
export interface CollectionEntry extends StepTemplate {
  /** The scheme, host and port. */
  readonly origin: Text
  readonly authorization?: Auth
  /** The outermost scripts come first. */
  readonly scripts?: ReadonlyArray<ScriptGroup>
}

export const hasUrl = ({ origin, host = [] }: CollectionEntry): boolean => origin.length + host.length > 0

export interface Collection {
  readonly format: Model["format"]
  readonly title: string
  readonly description?: string
  readonly entries: ReadonlyArray<CollectionEntry>
  /** The losses in this context belong to the whole collection. */
  readonly context: CollectionContext
  /** A request whose tests do not check the status accepts any status. */
  readonly acceptsAnyStatus?: boolean
  readonly keepScripts?: boolean | undefined
  /** The number of checks outside scripts. None of them can be translated. */
  readonly lostChecks?: number
}
