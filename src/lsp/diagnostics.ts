/** The findings of `ain check` as diagnostics, and their suggestions as quick fixes. */
import * as Effect from "effect/Effect"
import { type CodeAction, CodeActionKind, type Diagnostic, DiagnosticSeverity, type Range } from "vscode-languageserver"
import { distinct, type Finding, fatal, isFatal } from "../core/diagnostics/finding.js"
import type { Source, Span } from "../core/diagnostics/source.js"
import { cutComment } from "../core/syntax/tokens.js"
import { printable } from "../core/text/display.js"
import { type Mask, maskClipped, masker } from "../core/values/mask.js"
import { isDistinctive, secretValues } from "../core/values/secrets.js"
import { absolute } from "../workflows/assemble/project.js"
import { orFindings } from "../workflows/assemble/sources.js"
import { logicalLineAt, rangeOf } from "./document.js"
import { sourceAt } from "./snapshot.js"
import { checkWithCache, type StepCache } from "./stepCache.js"
import { findVariableTypos } from "./variables/typos.js"
import type { FileView, ViewEffect } from "./workspace.js"

/** A generated file can have the same fault on every line. */
const MAX_DIAGNOSTICS = 500

/** A finding with no culprit and no end column covers its line up to the comment. */
const spanOf = ({ culprit, column, endColumn }: Finding, text: string): Span => {
  if (culprit) return culprit
  const from = column === undefined ? Math.max(0, text.search(/\S/)) : column - 1
  if (endColumn === undefined) return { from, to: cutComment(text).code.trimEnd().length || text.length }
  // The JSON parser reports one UTF-16 unit, which may be half of a surrogate pair.
  return { from, to: Math.max(endColumn - 1, from + ((text.codePointAt(from) ?? 0) > 0xffff ? 2 : 1)) }
}

const diagnosticOf = (finding: Finding, source: Source, severity: DiagnosticSeverity, mask: Mask): Diagnostic => {
  const { culprit, line = 1, message } = finding
  const logicalLine = logicalLineAt(source, Math.min(culprit?.line ?? line, source.lines.length) - 1)
  return {
    range: rangeOf(logicalLine, spanOf(finding, logicalLine.text)),
    severity,
    source: "ain",
    message: printable(maskClipped(message, mask)),
    ...(culprit?.meant !== undefined && { data: { meant: culprit.meant } }),
  }
}

/** A fault in an included file, a step's template or `.env` is listed under that file's path. */
export type DiagnosticsByPath = ReadonlyMap<string, ReadonlyArray<Diagnostic>>

export const diagnose = (view: FileView, stepCache: StepCache): ViewEffect<DiagnosticsByPath> =>
  Effect.gen(function* () {
    const { file, root, source, envVariables } = view
    const checked = yield* orFindings(checkWithCache(view, stepCache), fatal)
    const findings = distinct([...envVariables.findings, ...checked.findings, ...(checked.value ?? [])])
    const typos = yield* findVariableTypos(view)
    // A variable with an ordinary name may hold the same value as a secret variable.
    const mask = masker(secretValues(envVariables.value).filter(isDistinctive))
    const sources = new Map([[file.path, source]])
    const byPath = new Map<string, Array<Diagnostic>>([[file.path, []]])
    for (const finding of [...findings, ...typos].slice(0, MAX_DIAGNOSTICS)) {
      const path = finding.file === undefined ? file.path : absolute(root, finding.file)
      const owner = sources.get(path) ?? (yield* sourceAt(path))
      sources.set(path, owner)
      const usual = isFatal(finding) ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning
      const severity = typos.includes(finding) ? DiagnosticSeverity.Information : usual
      byPath.set(path, [...(byPath.get(path) ?? []), diagnosticOf(finding, owner, severity, mask)])
    }
    return byPath
  })

/** A fix is offered anywhere on its diagnostic's lines, because some editors ask only about the cursor's position. */
export const quickFixes = (
  uri: string,
  diagnostics: ReadonlyArray<Diagnostic>,
  { start, end }: Range,
): Array<CodeAction> =>
  diagnostics
    .filter(({ data, range }) => data !== undefined && range.start.line <= end.line && range.end.line >= start.line)
    .map((diagnostic) => {
      const { meant }: { meant: string } = diagnostic.data
      return {
        title: `Change to ${meant}`,
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnostic],
        isPreferred: true,
        edit: { changes: { [uri]: [{ range: diagnostic.range, newText: meant }] } },
      }
    })
