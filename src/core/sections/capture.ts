/** `[Capture]`: one value to take from the response a line. */

import type { Capture } from "../expect/expectation.js"
import { parseCapture } from "../expect/parse.js"
import { type Entry, eachLine, type Section } from "./section.js"

export const capture: Section<Entry<Capture>> = { merge: "append", parse: eachLine(parseCapture) }
