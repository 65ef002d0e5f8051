// Calls without Effect, as a vitest test would.
import { call } from "ain-effect/promise"

const response = await call({ cwd: "examples/blog", templates: ["base.ain", "posts/get.ain"], vars: { POST_ID: 1 } })
const post = response.json as { title: string }
console.log(response.passed, post.title)
