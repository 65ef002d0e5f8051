/** Text inside JSON, inside a pattern, or as a program's argument. */

export const isJson = (text: string): boolean => {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}

export const escapeJson = (text: string): string => JSON.stringify(text).slice(1, -1)

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")

/** Why text cannot be handed to a program as an argument, if it cannot. */
export const unfitAsArgument = (text: string): string | undefined => {
  if (text.includes("\0")) return "holds a NUL character"
  return /\p{Cs}/u.test(text) ? "holds bytes that are not UTF-8. Save the file as UTF-8" : undefined
}
