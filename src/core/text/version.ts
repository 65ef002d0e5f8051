/** Kept equal to the package's version by a test. */

export const VERSION = "2.0.0"
