/** The table of how each backend is read. It is apart from `BACKENDS`, so that a plain call does not load it. */
import type { BackendName, Outgoing } from "../http/request.js"
import { curlReading } from "./curl/reading.js"
import { httpieReading } from "./httpie/reading.js"
import { allOptions, type Reading } from "./reading.js"
import { wgetReading } from "./wget/reading.js"

const READINGS: Readonly<Record<BackendName, Reading>> = {
  curl: curlReading,
  httpie: httpieReading,
  wget: wgetReading,
  builtin: curlReading,
}

export const readingOf = ({ backend }: Outgoing): Reading => READINGS[backend]

export const connectionOptions = (request: Outgoing): Outgoing["options"] => {
  const { dialect, roles } = readingOf(request)
  return allOptions(request, dialect)
    .filter(({ name }) => roles.connection.test(name))
    .map(({ words }) => words)
}
