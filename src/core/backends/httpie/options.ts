/** HTTPie's options: those that ain reads, and those that take a value. */
import { dialect } from "../options.js"

export const HTTPIE = dialect(`
  b/body h/headers m/meta v/verbose q/quiet d/download c/continue F/follow p/print= P/history-print= o/output= s/style=
  a/auth= A/auth-type= pretty= format-options= raw= session= session-read-only= proxy= timeout= verify= cert= cert-key=
  max-redirects= S/stream x/compress
`)
