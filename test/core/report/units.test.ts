import { expect, test } from "vitest"
import { noColors } from "../../../src/core/diagnostics/render.js"
import { progressText } from "../../../src/core/report/progress.js"
import { statusLineOf } from "../../../src/core/report/statusLine.js"

test.each([
  [201, "HTTP/2 201 ", 34.2, 1234, "201 Created · 34 ms · 1.2 kB"],
  [204, "HTTP/1.1 204 Gone \x1b[2J", 0.46, 0, "204 Gone \\x1b[2J · 0.5 ms · 0 B"],
  [599, undefined, 999.6, 999_960, "599 · 1.0 s · 1.0 MB"],
  [200, "HTTP/1.1 200 OK", 125_000, 2.5e9, "200 OK · 2 min 5 s · 2.5 GB"],
])("the status line of %i", (status, statusLine, durationMs, size, wanted) => {
  expect(statusLineOf({ head: { status, statusLine, headers: [] }, durationMs, size }, noColors)).toBe(`${wanted}\n`)
})

test.each([
  [false, 4e6, 10e6, "Received 4.0 MB of 10.0 MB · 2.0 MB/s · 3 s left"],
  [false, 4e6, undefined, "Received 4.0 MB · 2.0 MB/s"],
  [true, 0, 10, "Sent 0 B of 10 B · 0 B/s"],
])("progress after two seconds", (isUpload, done, total, wanted) =>
  expect(progressText({ isUpload, done, total }, 2000)).toBe(wanted),
)
