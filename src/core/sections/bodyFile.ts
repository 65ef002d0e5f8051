/** `[BodyFile]`: the path of a file to send unchanged. */

import { clean } from "../diagnostics/checked.js"
import type { Line } from "../syntax/line.js"
import type { Section } from "./section.js"

export const bodyFile: Section<Line> = { merge: "overwrite", isBody: true, isOneLine: true, parse: clean }
