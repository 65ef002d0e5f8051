/** Prints a template. */

import { isJsonType, mediaTypeOf } from "../core/http/mediaType.js"
import type { SectionName } from "../core/syntax/headings.js"
import type {
  Attachment,
  ImportedAssignment,
  ImportedFormField,
  ImportedPair,
  KeptScript,
  Loss,
  Rule,
  TemplateModel,
} from "./model.js"
import { hasName } from "./pairs.js"
import { joinAll, literalTextOf, mapStrings, searchableText, sliceText, splitAll, type Text } from "./text.js"
import {
  bodyLines,
  comment,
  GUARD,
  guardEnds,
  ruleText,
  urlText,
  withComment,
  wordText,
  writeLine,
} from "./writeText.js"

export interface WriteOptions {
  /** Stores a body that `[Body]` would alter, and returns its path relative to the template. */
  readonly storeBody: (content: string, mediaType: string) => string
  /** Stores a kept script, and returns the paths of the files to run for it, relative to the template. */
  readonly storeScript?: (script: KeptScript) => ReadonlyArray<string>
  /** Makes a path from the source relative to the template. */
  readonly pathFromTemplate: (path: string) => string
  /** Returns the path of another template or of an attachment, relative to the template. */
  readonly pathTo: (file: TemplateModel | Attachment) => string
  readonly literal: boolean
}

export interface WrittenTemplate {
  readonly text: string
  readonly losses: ReadonlyArray<Loss>
}

interface Row {
  readonly text: Text
  readonly disabled?: boolean | undefined
  /** A comment for the end of the line. */
  readonly note?: string | undefined
}

const pair = (name: Text, separator: string, value: Text | undefined): Text =>
  value ? [...name, separator, ...value] : name

const queryRow = ({ name, value, disabled }: ImportedPair): Row => ({
  text: pair(urlText(name, /=|^\[/g), "=", value && urlText(value, /^@/)),
  disabled,
})

const headerRow = ({ name, value, disabled, replaces }: ImportedPair): Row => ({
  text: pair(replaces ? ["set ", ...name] : name, searchableText(value ?? []) ? ": " : ":", value),
  disabled,
})

const pathText = (path: Text, { pathFromTemplate }: WriteOptions): Text =>
  guardEnds(path.map((part, index) => (index === 0 && typeof part === "string" ? pathFromTemplate(part) : part)))

/** In a form line, `${:-=}` and `${:-;}` write a separator without splitting the line there. */
const escapeSeparator = (text: Text, separator: string): Text =>
  splitAll(text, separator).flatMap((piece, index) =>
    index > 0 ? [{ ...GUARD, fallback: separator }, ...piece] : piece,
  )

const multipartRow = (
  { name, value = [], type: fieldType, upload, disabled }: ImportedFormField,
  options: WriteOptions,
): Row => {
  const mediaType = upload?.type ?? fieldType
  const type = mediaType ? `;type=${mediaType}` : ""
  const filename =
    upload?.filename === undefined
      ? []
      : [";filename=", ...guardEnds(escapeSeparator([upload.filename], ";"), /^[\s"]/)]
  const content = upload
    ? ["@", ...escapeSeparator(pathText(value, options), ";"), type, ...filename]
    : [...guardEnds(/;\s*type=/i.test(searchableText(value)) ? escapeSeparator(value, ";") : value, /^[\s@]/), type]
  return { text: pair(guardEnds(escapeSeparator(name, "=")), "=", content), disabled }
}

const includeRow = (template: TemplateModel, { pathTo }: WriteOptions): Row => {
  const [, folder = "", stem] = /^(.*\/)?(.*)\.ain$/.exec(pathTo(template)) ?? []
  return {
    text: template.replacedBy
      ? [folder, { variable: template.replacedBy, fallback: stem }, ".ain"]
      : [pathTo(template)],
  }
}

const optionRow = (words: ReadonlyArray<Text>): Row => ({ text: joinAll(words.map(wordText), " ") })

const assignmentRows = (assignments: ReadonlyArray<ImportedAssignment> = [], separator = "="): Array<Row> =>
  assignments.map(({ name, value }) => ({ text: [name, separator, ...guardEnds(value)] }))

const ruleRows = (rules: ReadonlyArray<Rule> = [], { pathTo }: WriteOptions): Array<Row> =>
  rules.map(({ text, note }) => ({ text: ruleText(text, pathTo), note }))

/** Line endings have no meaning in JSON, so a JSON body with CRLF needs no separate body file. */
const withPlainLineEnds = (text: Text, mediaType: string): Text => {
  if (!isJsonType(mediaType) || !searchableText(text).includes("\r")) return text
  const lines = mapStrings(text, (part) => part.replace(/(?<![ \t])[ \t]*(\r\n?|\n)/g, "\n"))
  const all = searchableText(lines)
  return sliceText(lines, all.length - all.trimStart().length, all.trimEnd().length)
}

const scriptRows = (
  { keptScripts = [], scriptVariables = [] }: TemplateModel,
  { storeScript = () => [] }: WriteOptions,
): Array<Row> => [
  ...scriptVariables.map(({ name, original }) => ({
    text: [`variable ${name}${name === original ? "" : ` as ${JSON.stringify(original)}`}`],
  })),
  ...keptScripts.flatMap((script) =>
    storeScript(script).map((path, index, all) => ({
      text: [`${script.phase} ${path}`],
      note: index === all.length - 1 ? script.note : undefined,
    })),
  ),
]

interface BodySection {
  readonly name: SectionName
  readonly rows: ReadonlyArray<Row>
  readonly loss?: Loss | undefined
}

const textBodySection = (body: Text, headers: ReadonlyArray<ImportedPair>, options: WriteOptions): BodySection => {
  const types = headers.filter((item) => hasName(item, "content-type"))
  const mediaType = mediaTypeOf(types.map(({ value = [] }) => ({ name: "content-type", value: searchableText(value) })))
  const text = withPlainLineEnds(body, mediaType)
  const { lines, exact, needsNoGuard } = bodyLines(text, mediaType)
  const content = literalTextOf(text)
  if (content !== undefined && !(exact && needsNoGuard))
    return { name: "BodyFile", rows: [{ text: [options.storeBody(content, mediaType)] }] }
  const loss = { kind: "line break", text: "The body has variables, so its line ends could not be kept exactly" }
  return { name: "Body", rows: lines.map((line) => ({ text: line })), loss: exact ? undefined : loss }
}

const bodySection = ({ body, headers = [] }: TemplateModel, options: WriteOptions): BodySection | undefined => {
  if (body?.kind === "file") return { name: "BodyFile", rows: [{ text: pathText(body.path, options) }] }
  if (body?.kind === "form")
    return {
      name: "Form",
      rows: body.fields.map((field) => (body.multipart ? multipartRow(field, options) : queryRow(field))),
    }
  return body && searchableText(body.text) !== "" ? textBodySection(body.text, headers, options) : undefined
}

export const writeTemplate = (template: TemplateModel, options: WriteOptions): WrittenTemplate => {
  const losses = [...(template.losses ?? [])]
  const blocks: Array<Array<string>> = []
  const section = (name: SectionName, rows: ReadonlyArray<Row>): void => {
    const lines = rows.flatMap(({ text, disabled, note }) => {
      const whole = mapStrings(text, (part) => part.replace(/\r\n|[\r\n\0]/g, " "))
      if (!disabled && name !== "Body" && searchableText(whole) !== searchableText(text)) {
        losses.push({ kind: "line break", text: `A line break under [${name}] became a space` })
      }
      return disabled ? comment(writeLine(whole)) : withComment(writeLine(name === "Body" ? text : whole), note)
    })
    // A section with nothing but comments would be a fatal error.
    if (rows.length > 0) blocks.push([rows.every((row) => row.disabled) ? `# [${name}]` : `[${name}]`, ...lines])
  }
  const plainRows = (...texts: ReadonlyArray<string | false | undefined>): Array<Row> =>
    texts.flatMap((text) => (text ? { text: [text] } : []))

  const { includes = [], host = [], query = [], headers = [] } = template
  const includeRows = includes.map((included) => includeRow(included, options))
  section("Include", includeRows)
  section("Vars", assignmentRows(template.vars, " = "))
  section("Scripts", scriptRows(template, options))
  section("Auth", assignmentRows(template.auth))
  section("Host", host.length > 0 ? [{ text: urlText(host, /#/g) }] : [])
  section("Method", plainRows(template.method))
  section("Query", query.map(queryRow))
  section("Headers", headers.map(headerRow))

  const body = bodySection(template, options)
  if (body?.loss) losses.push(body.loss)
  if (body) section(body.name, body.rows)

  section("Assert", ruleRows(template.checks, options))
  section("Capture", ruleRows(template.captures, options))
  section("Config", [
    ...plainRows(options.literal && "Literal=true", template.queryDelimiter && `QueryDelim=${template.queryDelimiter}`),
    ...assignmentRows(template.config),
  ])
  section("Backend", plainRows(template.backend))
  section("BackendOptions", (template.options ?? []).map(optionRow))

  const notes = [...(template.notes ?? []).filter(Boolean), ...losses.map((loss) => `Not imported: ${loss.text}`)]
  const all = notes.length > 0 ? [notes.flatMap((note) => comment(note.trim())), ...blocks] : blocks
  return { text: all.map((lines) => `${lines.join("\n")}\n`).join("\n"), losses }
}
