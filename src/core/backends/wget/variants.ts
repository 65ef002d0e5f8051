/** Other programs go by the name wget, and take other options. */

/** Why ain cannot use the wget that gave this answer to `--version`, if it cannot. */
export const unfitWget = (version: string): string | undefined => {
  if (/^GNU Wget2/m.test(version)) return "this wget is wget2, which does not send or log what GNU Wget 1 does"
  return /BusyBox/.test(version) ? "this wget is BusyBox's, which lacks the options of GNU Wget" : undefined
}
