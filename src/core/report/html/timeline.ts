/** When each step ran. */
import { type FlowReport, flowTitle } from "../report.js"
import { shown } from "./escape.js"
import { stepId } from "./flows.js"
import { durationText } from "./markup.js"

interface Bar {
  readonly id: string
  readonly isFailed: boolean
  readonly startMs: number
  readonly endMs: number
}

/** The steps of one flow. */
interface Track {
  readonly title: string
  readonly bars: ReadonlyArray<Bar>
  readonly startMs: number
  readonly endMs: number
}

interface Lane {
  readonly tracks: Array<Track>
  endMs: number
}

/** Beyond this many flows, they share unnamed lanes. */
const MOST_NAMED = 12
const MOST_LANES = 32

/** Generous, since there are few labels and the style cuts them to the width there is. */
const LABEL_BYTES = 4000

const latestEnd = (spans: ReadonlyArray<{ readonly endMs: number }>): number =>
  spans.reduce((latest, { endMs }) => Math.max(latest, endMs), 0)

const trackOf = (flow: FlowReport, flowAt: number): Array<Track> => {
  const bars = flow.steps.flatMap(({ detail, outcome, durationMs }, stepAt): Array<Bar> => {
    if (detail === undefined) return []
    const { startMs } = detail
    return [{ id: stepId(flowAt, stepAt), isFailed: outcome === "failed", startMs, endMs: startMs + durationMs }]
  })
  const first = bars[0]
  return first ? [{ title: flowTitle(flow), bars, startMs: first.startMs, endMs: latestEnd(bars) }] : []
}

/** Each goes to the lane that fell free first, so there are as many lanes as flows ran at once. */
const sharedLanes = (tracks: ReadonlyArray<Track>): Array<Lane> => {
  const lanes: Array<Lane> = []
  for (const track of tracks) {
    const lane = lanes.toSorted((a, b) => a.endMs - b.endMs)[0]
    // Times are rounded, so a flow can seem to start just before the last one ended.
    if (lane && (lane.endMs <= track.startMs + 1 || lanes.length === MOST_LANES)) {
      lane.tracks.push(track)
      lane.endMs = Math.max(lane.endMs, track.endMs)
    } else lanes.push({ tracks: [track], endMs: track.endMs })
  }
  return lanes
}

/** The bars are out of the tab order, since the list below reaches the same steps. */
const laneHtml = (tracks: ReadonlyArray<Track>, totalMs: number): string => {
  const percent = (ms: number): string => `${((100 * ms) / totalMs).toFixed(2)}%`
  const barHtml = ({ id, isFailed, startMs, endMs }: Bar): string =>
    `<a href="#${id}"${isFailed ? ' class="failed"' : ""} tabindex="-1" style="left:${percent(startMs)};width:${percent(endMs - startMs)}"></a>`
  return `<div class="lane">${tracks.flatMap((track) => track.bars.map(barHtml)).join("")}</div>`
}

export const timelineHtml = (flows: ReadonlyArray<FlowReport>, durationMs: number): string => {
  const tracks = flows.flatMap(trackOf).sort((a, b) => a.startMs - b.startMs)
  if (tracks.length === 0) return ""
  const totalMs = Math.max(1, durationMs, latestEnd(tracks))
  const isNamed = tracks.length <= MOST_NAMED
  const lanes = isNamed
    ? tracks.map((track) => `<span>${shown(track.title, LABEL_BYTES)}</span>${laneHtml([track], totalMs)}`)
    : sharedLanes(tracks).map((lane) => laneHtml(lane.tracks, totalMs))
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((share) => `<span>${durationText(share * totalMs)}</span>`)
  return [
    '<details id="timeline" open><summary><h2>Timeline</h2>',
    `<small>A bar for each step${isNamed ? "" : ", and a lane for each flow running at once"}</small></summary>`,
    `<div class="${isNamed ? "named" : "shared"}" role="img" aria-label="When each step ran">`,
    `${lanes.join("\n")}<div class="axis">${ticks.join("")}</div></div></details>`,
  ].join("")
}
