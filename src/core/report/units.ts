/** Formats times and sizes for display. */

export const timeText = (ms: number): string => {
  if (ms < 9.95) return `${ms.toFixed(1)} ms`
  if (ms < 999.5) return `${Math.round(ms)} ms`
  if (ms < 59_950) return `${(ms / 1000).toFixed(1)} s`
  const seconds = Math.round(ms / 1000)
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`
}

const SIZE_UNITS = ["kB", "MB", "GB", "TB"]

export const sizeText = (bytes: number): string => {
  if (bytes < 1000) return `${Math.round(bytes)} B`
  const step = SIZE_UNITS.findIndex((_, index) => bytes / 1000 ** (index + 1) < 999.95)
  const at = step < 0 ? SIZE_UNITS.length - 1 : step
  return `${(bytes / 1000 ** (at + 1)).toFixed(1)} ${SIZE_UNITS[at]}`
}

export const SEPARATOR = " · "
