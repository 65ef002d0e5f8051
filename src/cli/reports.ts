/** The table of the reports that `ain test` writes. */
import * as Effect from "effect/Effect"
import type { InternalError } from "../core/diagnostics/errors.js"
import { renderJson } from "../core/report/json.js"
import { renderJUnit } from "../core/report/junit.js"
import type { TestReport } from "../core/report/report.js"
import { OutputFiles } from "../services/OutputFiles.js"
import { writeText } from "../services/streams.js"

/** Each key is the flag that names the report's file. */
const REPORTS = {
  junit: async (report: TestReport) => renderJUnit(report),
  json: async (report: TestReport) => renderJson(report),
  html: async (report: TestReport) => (await import("../core/report/html/page.js")).renderHtml(report, new Date()),
}

type ReportName = keyof typeof REPORTS

export type ReportFiles = Readonly<Record<ReportName, string | undefined>>

export const requestedReports = (files: ReportFiles): Array<readonly [ReportName, string]> =>
  (Object.keys(REPORTS) as Array<ReportName>).flatMap((name) => {
    const path = files[name]
    return path === undefined ? [] : [[name, path] as const]
  })

export const writeReports = (report: TestReport, files: ReportFiles): Effect.Effect<void, InternalError, OutputFiles> =>
  Effect.gen(function* () {
    const outputFiles = yield* OutputFiles
    for (const [name, path] of requestedReports(files)) {
      const content = yield* Effect.promise(() => REPORTS[name](report))
      const opening = outputFiles.open(path, { createsFolders: true })
      yield* Effect.scoped(Effect.flatMap(opening, (write) => writeText(write, content)))
    }
  })
