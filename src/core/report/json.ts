/** A test run as JSON. */

import { printable } from "../text/display.js"
import type { TestReport } from "./report.js"

/** Strict parsers refuse the lone surrogates that stand for bytes that are not UTF-8. */
export const renderJson = (report: TestReport): string =>
  `${JSON.stringify(report, (_, value: unknown) => (typeof value === "string" ? printable(value) : value), 2)}\n`
