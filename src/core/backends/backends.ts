/** The backends by name. */

import { headerProblem, isToken } from "../http/headers.js"
import type { BackendName, HttpRequest, RequestContent } from "../http/request.js"
import type { Backend, Limit } from "./backend.js"
import { builtin } from "./builtin/limits.js"
import { curl } from "./curl/command.js"
import { httpie } from "./httpie/command.js"
import { wget } from "./wget/command.js"

export const BACKENDS: Readonly<Record<BackendName, Backend>> = { curl, httpie, wget, builtin }

export const backendLimits = (request: RequestContent): Array<Limit> => BACKENDS[request.backend].limits(request)

/** The reasons that a request cannot be sent. A host program may have changed the request since it was assembled. */
export const requestProblems = (request: HttpRequest): Array<string> => [
  ...(isToken(request.method) ? [] : ["The method is not valid"]),
  ...(request.url.startsWith("-") ? ["The host cannot start with -"] : []),
  ...request.headers.flatMap((header) => headerProblem(header) ?? []).map((problem) => `A header ${problem}`),
  ...backendLimits(request).map((limit) => limit.message),
]
