/** Escapes and validates text for use in JSON, a regular expression or a program's argument. */

export const isJson = (text: string): boolean => {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

/** Whether the text opens a list or an object. */
export const startsLikeJson = (text: string): boolean => /^\s*[[{]/.test(text)

export const escapeJson = (text: string): string => JSON.stringify(text).slice(1, -1)

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")

/** Returns the reason why the text cannot be passed to a program as an argument, if there is one. */
export const argumentProblem = (text: string): string | undefined => {
  if (text.includes("\0")) return "holds a NUL character"
  return /\p{Cs}/u.test(text) ? "holds bytes that are not UTF-8. Save the file as UTF-8" : undefined
}
