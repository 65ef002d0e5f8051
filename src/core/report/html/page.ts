/** A test run as one HTML page that needs no network. */

import type { TestReport } from "../report.js"
import { clipMark, isClipped, utf8Size } from "./escape.js"
import { flowsHtml } from "./flows.js"
import { gridHtml } from "./grid.js"
import { SCRIPT, SCRIPT_HASH } from "./script.js"
import { STYLE } from "./style.js"
import { timelineHtml } from "./timeline.js"
import { outcomeText, totalsHtml } from "./totals.js"

/** The budget for the timeline, the grid and the flows. The rest of the page fits in the remainder of 10 MB. */
const MAX_BYTES = 9_800_000

/**
 * Bars are positioned by `style` attributes, which a style hash would forbid. This policy lets no style load anything.
 */
const POLICY = `default-src 'none'; script-src '${SCRIPT_HASH}'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'`

/** The filter is hidden until the script runs, so that a viewer that forbids scripts shows no dead controls. */
const FILTER = `<div id="filter" role="search" hidden>
<input type="search" id="text" aria-label="Filter" placeholder="Filter by any text" autocomplete="off">
<label><input type="checkbox" id="failed-only" autocomplete="off"> Failed only</label>
<small id="count" role="status"></small></div>`

const CLIP_NOTE = `<p class="dim" id="clip-note">To keep this page small, some text is ${clipMark("clipped")} and the filter cannot find it. Run fewer flows to see more.</p>`

export const renderHtml = (report: TestReport, date?: Date): string => {
  const flows = report.flows.toSorted((a, b) => Number(a.passed) - Number(b.passed))
  const timeline = timelineHtml(flows, report.durationMs)
  const grid = gridHtml(report.coverage)
  const list = flowsHtml(flows, MAX_BYTES - utf8Size(timeline) - utf8Size(grid))
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${outcomeText(report)}: ain test</title>
<style>${STYLE}</style>
</head>
<body>
${totalsHtml(report, date)}
<main>
${timeline}
${grid}
<h2>Flows</h2>
${isClipped(list) ? CLIP_NOTE : ""}
${FILTER}
${list || '<p class="empty">No flow ran.</p>'}
<p class="empty" id="nothing" hidden>Nothing matches the filter.</p>
</main>
<script>${SCRIPT}</script>
</body>
</html>
`
}
