// What users stored with each version of the formats still runs. The fixtures are that version's examples, unchanged.
import { join } from "node:path"
import { expect } from "vitest"
import { startApi } from "../../examples/server.js"
import { BACKENDS, ROOT, shell, testWith } from "../support/run.js"

for (const backend of BACKENDS) {
  testWith(backend)(`version 1 of templates, flows and .env files runs on ${backend}`, async () => {
    const api = await startApi()
    const script = `cp -R "$FIXTURES/." . && printf 'export TITLE="a\\\\u00e9"\\nBACKEND=%s # note\\n' ${backend} > .env
      ain check --strict && ain test && ain base.ain auth.ain posts/create.ain`
    const result = await shell(script, {
      env: { PORT: api.port, FIXTURES: join(ROOT, "test/fixtures/version-1/blog") },
    }).finally(api.stop)
    expect([result.code, result.stdout]).toEqual([
      0,
      expect.stringMatching(/no faults.*5 passed, 0 failed.*"title":"aé"/s),
    ])
  })
}
