/** The one rule for which names hold secrets: those of variables, headers, JSON keys, XML elements and form fields. */

const SECRET =
  /token|secret|passw|passphrase|pwd|credential|authorization|cookie|keys?(?![a-z])|(?<![a-z])(auth|sig|signature|pass|jwt|otp)$/

const ONLY_ABOUT_ONE = /[-_ ](type|count|length|ttl)$|(token|auth|authorization)[-_ ](url|uri|endpoint)$/
const HARMLESS =
  /^access-control-|(page|next|continuation)[-_ ]?token|(idempotency|sort|primary|foreign|partition|public|cache)[-_ ]?keys?$/

export const isSecretName = (name: string): boolean => {
  // To a shell these are folders.
  if (name === "PWD" || name === "OLDPWD") return false
  const words = name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toLowerCase()
  const isNamedSo = SECRET.test(words) || SECRET.test(name.toLowerCase())
  return isNamedSo && !ONLY_ABOUT_ONE.test(words) && !HARMLESS.test(words)
}
