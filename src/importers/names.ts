/** Safe names for files and variables. */
import { isPlainDefault, type TextReference } from "./text.js"

export const withoutColours = (text: string): string => text.replace(/(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]/g, "")

const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/

/** Puts a name on one line, and removes colour codes and other control characters. */
export const cleanName = (name: string): string =>
  withoutColours(name)
    .replace(/[\t\r\n\u2028\u2029]+/g, " ")
    .replace(/[\p{Cc}\p{Cs}]/gu, "")
    .trim()

/**
 * A slug is lower-case words joined by hyphens, so it cannot leave its folder, be a hidden file, or look like a flag.
 */
export const slug = (name: string, fallback: string): string => {
  const words = cleanName(name.slice(0, 400))
    .normalize("NFKC")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1-$2")
    .toLowerCase()
    .match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu)
  const short = [...(words ?? []).join("-")].slice(0, 50).join("").replace(/-$/, "") || fallback
  return WINDOWS_DEVICE.test(short) ? `${short}-${fallback}` : short
}

/** Returns a function that adds a number to a name from its second use on, ignoring case. */
export const uniqueNames = (separator: string): ((name: string) => string) => {
  const uses = new Map<string, number>()
  return (name) => {
    const key = name.toUpperCase()
    let count = uses.get(key) ?? 0
    let unique: string
    do unique = ++count === 1 ? name : `${name}${separator}${count}`
    while (uses.has(unique.toUpperCase()))
    uses.set(unique.toUpperCase(), 1).set(key, count)
    return unique
  }
}

/** These names are left to the user, whose environment or `.env` is likely to set them for other programs. */
const RESERVED =
  /^(PATH|path|HOME|HOST(NAME)?|USER(NAME)?|LOGNAME|SHELL|LANG|TERM|PWD|TMP(DIR)?|TEMP|TZ|ENV|IFS|EDITOR|VISUAL|PAGER|_)$|^(LD|DYLD|NODE|BASH|CURL|SSL|OPENSSL|HTTPIE|REQUESTS|XDG|LC|GIT|AIN|GCONV|KRB5)_|^(PYTHON|PERL|RUBY|VIM|EXINIT|WGETRC|SYSTEM_WGETRC|SSLKEYLOGFILE|ZDOTDIR)|^(https?|all|no|ftp)_proxy$|^(HTTPS?|ALL|NO|FTP)_PROXY$/

/** The variables of one import, and the values that `.env` will hold. */
export class VariableTable {
  readonly values = new Map<string, string>()
  private readonly names = new Map<string, string>()
  private readonly taken = new Set<string>()
  private readonly storedNames = new Set<string>()
  private readonly counts = new Map<string, number>()

  /** The same `key` always gets the same name, and different keys never share one. */
  private nameFor(key: string, preferredName: string): string {
    const existing = this.names.get(key)
    if (existing !== undefined) return existing
    const clean =
      cleanName(preferredName)
        .replace(/[^\w.-]+/g, "_")
        .replace(/^[_.-]+|_+$/g, "")
        .slice(0, 80) || "value"
    const safe = RESERVED.test(clean) ? `API_${clean}` : clean
    let name = safe
    let count = this.counts.get(safe) ?? 1
    while (this.taken.has(name)) name = `${safe}_${++count}`
    this.counts.set(safe, count)
    this.taken.add(name)
    this.names.set(key, name)
    return name
  }

  /** Returns the variable that stands for the source's variable `name`. */
  named(name: string): TextReference {
    return { variable: this.nameFor(`named ${name}`, name) }
  }

  /** Lists the source's names for all the variables that `named` has returned. */
  sourceNames(): Array<string> {
    return [...this.names.keys()].flatMap((key) => /^named (.*)$/s.exec(key)?.[1] ?? [])
  }

  /** Returns a variable that the source does not have. `key` distinguishes helpers that prefer the same name. */
  helper(preferredName: string, key: string): TextReference {
    return { variable: this.nameFor(`helper ${key}`, preferredName) }
  }

  /** Adds the variable to `.env`. */
  define(name: string, value: string): TextReference {
    const reference = this.named(name)
    this.values.set(reference.variable, value)
    return reference
  }

  /** Adds the variable to `.env` with an empty value, unless it is there already. */
  ensureDefined(name: string): TextReference {
    return this.define(name, this.values.get(this.named(name).variable) ?? "")
  }

  /** Moves a value to `.env`, because it must not or cannot be written in a template. */
  stored(name: string, value: string): TextReference {
    const variable = this.nameFor(`stored ${name}=${value}`, name)
    this.storedNames.add(variable)
    this.values.set(variable, value)
    return { variable }
  }

  /** Like `stored`, but reuses `variable` if it was stored with this value, so that one capture renews every copy. */
  storedOnce(variable: string, value: string): TextReference {
    const isStored = this.values.get(variable) === value && this.storedNames.has(variable)
    return isStored ? { variable } : this.stored(variable, value)
  }

  /** Returns a variable with an inline default. A default that is unsafe inside `${…}` goes to `.env` instead. */
  parameter(name: string, fallback: string | undefined): TextReference {
    if (fallback !== undefined && !isPlainDefault(fallback)) return this.stored(name, fallback)
    // A value in `.env` under the same name would override the default.
    const isShadowed = fallback !== undefined && this.values.has(this.named(name).variable)
    return { variable: isShadowed ? this.nameFor(`parameter ${name}`, name) : this.named(name).variable, fallback }
  }
}
