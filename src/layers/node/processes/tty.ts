/** The terminal that ain runs in, whatever its standard streams are. */
import * as fs from "node:fs"

export const openTerminal = (): number | undefined => {
  try {
    return fs.openSync("/dev/tty", "r+")
  } catch {
    return undefined
  }
}
