/** The model that every importer produces and the writer prints. Its text is unescaped, since the writer escapes it. */
import type { Text } from "./text.js"

/** A query parameter, a header or a form field. */
export interface ImportedPair {
  readonly name: Text
  /** The value is absent for a bare query key, and for a header line that curl takes as written. */
  readonly value?: Text | undefined
  readonly disabled?: boolean | undefined
  /** The header replaces those of its name in earlier templates. */
  readonly replaces?: boolean
}

export interface ImportedFormField extends ImportedPair {
  /** The Content-Type of a multipart field that is not a file. */
  readonly type?: string | undefined
  /** When this is set, `value` is the path of a file to upload. */
  readonly upload?: { readonly type?: string | undefined; readonly filename?: string | undefined } | undefined
}

export type BodyModel =
  | { readonly kind: "text"; readonly text: Text }
  | { readonly kind: "file"; readonly path: Text }
  | { readonly kind: "form"; readonly multipart: boolean; readonly fields: ReadonlyArray<ImportedFormField> }

/** A part of the source that ain has no equivalent for. A loss is counted once, however many templates show it. */
export interface Loss {
  /** A singular noun for the summary. */
  readonly kind: string
  readonly text: string
  /** The number of things that this loss stands for. The default is 1. */
  readonly count?: number
}

/** A file that a line refers to, such as a schema. It is written once, beside the first template that has the line. */
export interface Attachment {
  /** The suffix of the file's name, such as `schema.json`. */
  readonly ending: string
  readonly content: string
}

export type RuleText = ReadonlyArray<Text[number] | Attachment>

/** A line of `[Assert]` or `[Capture]`. */
export interface Rule {
  readonly text: RuleText
  /** The name of the test that the rule comes from. */
  readonly note?: string | undefined
}

export interface CaptureRule extends Rule {
  /** The variable that the capture sets. */
  readonly name: string
}

/** A line of `[Vars]`, `[Auth]` or `[Config]`, or a flow's `set`. */
export interface ImportedAssignment {
  readonly name: string
  readonly value: Text
}

/** Code that must run just before a kept script. It is written once, in the project's root. */
export interface Prelude {
  readonly name: string
  readonly code: string
  /** A statement that the script must start with, to use what the prelude defines. */
  readonly call?: string
}

/** A script that is written unchanged beside its template, and named under `[Scripts]`. */
export interface KeptScript {
  readonly phase: "before" | "after"
  readonly code: string
  readonly prelude?: Prelude | undefined
  readonly note?: string | undefined
}

/** A `variable` line of `[Scripts]`. */
export interface ScriptVariable {
  readonly name: string
  /** The name that scripts know the variable by. */
  readonly original: string
}

/** One template. Its host, query and URL-encoded form fields are already URL-encoded, so `%` and `+` are escapes. */
export interface TemplateModel {
  /** The names of the folders and then of the request, as the source writes them. */
  readonly path: ReadonlyArray<string>
  readonly notes?: ReadonlyArray<string>
  readonly losses?: ReadonlyArray<Loss>
  readonly method?: string | undefined
  readonly host?: Text | undefined
  readonly query?: ReadonlyArray<ImportedPair>
  readonly queryDelimiter?: string | undefined
  readonly headers?: ReadonlyArray<ImportedPair>
  readonly body?: BodyModel | undefined
  readonly backend?: string | undefined
  /** The lines of `[BackendOptions]`, each split into words. */
  readonly options?: ReadonlyArray<ReadonlyArray<Text>>
  readonly literal?: boolean
  readonly config?: ReadonlyArray<ImportedAssignment>
  readonly includes?: ReadonlyArray<TemplateModel>
  /** A variable that may name another template in the same folder, which is then included instead of this one. */
  readonly replacedBy?: string | undefined
  readonly vars?: ReadonlyArray<ImportedAssignment>
  readonly auth?: ReadonlyArray<ImportedAssignment> | undefined
  readonly checks?: ReadonlyArray<Rule>
  readonly captures?: ReadonlyArray<CaptureRule>
  readonly keptScripts?: ReadonlyArray<KeptScript>
  readonly scriptVariables?: ReadonlyArray<ScriptVariable>
  /** The template is a complete request, and not a partial for others to include. */
  readonly isRequest?: boolean
}

export type FlowLine =
  | {
      readonly kind: "step"
      readonly template: TemplateModel
      readonly name?: string
      readonly checks?: ReadonlyArray<Rule>
    }
  | ({ readonly kind: "set" } & ImportedAssignment)
  | { readonly kind: "use"; readonly flow: FlowModel }
  | { readonly kind: "warn"; readonly text: string }

/** One flow. Every imported flow keeps going after a failed step. */
export interface FlowModel {
  readonly path: ReadonlyArray<string>
  /** A flow without a name is a helper. */
  readonly name?: string
  readonly lines: ReadonlyArray<FlowLine>
}

/** A file of an import. Its path is relative, with `/` between folders. */
export interface ImportedFile {
  readonly path: string
  /** A byte that is not valid UTF-8 is stored as the lone surrogate U+DC00 plus the byte. */
  readonly content: string
  /** Only the file's owner may read it. */
  readonly secret?: boolean
}

/** The number of checks in the source's scripts, and the number that were translated into assertions. */
export interface CheckCount {
  readonly translated: number
  readonly total: number
}

/** The number of the source's scripts that became lines of templates, and the number that were kept as JavaScript. */
export interface ScriptCount {
  readonly translated: number
  readonly kept: number
}

export interface Model {
  readonly format: "curl" | "Postman" | "OpenAPI" | "Insomnia" | "HAR" | "an HTTP file"
  readonly title: string
  /** The template that the `Ainfile` includes. An import of a single template has no base. */
  readonly base?: TemplateModel
  /** File names are assigned in this order, after the base's. */
  readonly templates: ReadonlyArray<TemplateModel>
  readonly flows?: ReadonlyArray<FlowModel>
  /** Extra files, which are written unchanged. */
  readonly files?: ReadonlyArray<ImportedFile>
  /** The lines of `.env`. The user must fill in an empty value, unless the import sets it or has a default. */
  readonly variables: ReadonlyMap<string, string>
  /** The lines of each `.env.NAME`. */
  readonly profiles?: ReadonlyMap<string, ReadonlyMap<string, string>>
  readonly checks?: CheckCount | undefined
  readonly scripts?: ScriptCount | undefined
  /** The variables that kept scripts set. */
  readonly setByScripts?: ReadonlyArray<string>
  /** Sentences for the summary. */
  readonly warnings?: ReadonlyArray<string>
  readonly firstCallFlags?: ReadonlyArray<string>
}

export const templatesOf = ({ base, templates }: Model): ReadonlyArray<TemplateModel> =>
  base ? [base, ...templates] : templates

/** Lists the values of `.env`, and then those of each profile. */
export const envValuesOf = ({ variables, profiles }: Model): Array<Model["variables"]> => [
  variables,
  ...(profiles?.values() ?? []),
]
