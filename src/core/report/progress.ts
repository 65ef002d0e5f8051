/** Formats the progress of a transfer. */

import { SEPARATOR, sizeText, timeText } from "./units.js"

/** The progress of an upload or a download. */
export interface TransferProgress {
  readonly isUpload: boolean
  readonly done: number
  /** The total size, or undefined if the length is not known. */
  readonly total: number | undefined
}

export const progressText = ({ isUpload, done, total }: TransferProgress, elapsedMs: number): string => {
  const rate = (done * 1000) / elapsedMs
  const isKnown = total !== undefined && total >= done
  const amount = isKnown ? `${sizeText(done)} of ${sizeText(total)}` : sizeText(done)
  const left = isKnown && rate > 0 ? Math.ceil((total - done) / rate) : undefined
  const leftText = left === undefined ? [] : [`${left < 60 ? `${left} s` : timeText(left * 1000)} left`]
  return [`${isUpload ? "Sent" : "Received"} ${amount}`, `${sizeText(rate)}/s`, ...leftText].join(SEPARATOR)
}
