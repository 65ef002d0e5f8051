import { expect, test } from "vitest"
import { complete } from "../../src/lsp/completion.js"
import { definition } from "../../src/lsp/definition.js"
import { hover } from "../../src/lsp/hover.js"
import { anyText, fc, holds } from "../support/arbitrary.js"
import { editor, PROJECT } from "../support/editor.js"

const TEXTS = {
  Ainfile: PROJECT.Ainfile,
  "t.ain": `[Include]\nshared/json.ain\n[Vars]\nA = \${@int 1 2} $(date)\n[Host]\n/users?page=\${A:-1|url}\n[Headers]\nset X-Tenant: é
[Form]\nf=@names.csv;type=a/b\n[Assert]\nif status == 200 then each json $.items[*].id is not null
json $ schema "users/user.schema.json"\n[Capture]\nB = header Link count`,
  "t.flow": `name A \${FIRST}\nrows names.csv\nset A="b c"\n"users/my user.ain" \\\n  shared/json.ain --vars B=\${A}
  assert json $.boss.id >= \${B}\n  capture C = json $.id\nfinally use t.flow`,
}

const broken = fc
  .tuple(fc.constantFrom(...Object.keys(TEXTS)), fc.nat(400), fc.nat(12), anyText, fc.boolean())
  .map(([name, place, removed, typed, isCut]) => {
    const at = place % TEXTS[name].length
    return [
      name,
      `${TEXTS[name].slice(0, at)}${removed % 2 ? typed : ""}‸${isCut ? "" : TEXTS[name].slice(at + removed)}`,
    ]
  })

// The session is asked directly, since the server would catch a throw and hide it. AIN_TEST_RUNS tries more texts.
test("every request has an answer for broken text, with ranges inside it", async () => {
  const open = editor(PROJECT)
  let ranges = 0
  const answers = fc.asyncProperty(broken, fc.nat(20), fc.nat(60), async ([name, text], line, character) => {
    const cursor = await open.type(name, text)
    const lines = text.replace("‸", "").split(/\r\n|\r|\n/)
    const found = [...open.published[name], ...open.fixes(name).flatMap(({ diagnostics }) => diagnostics)]
    for (const params of [cursor, { ...cursor, position: { line, character } }]) {
      const ask = (work) => open.run(open.session.answer(params, work))
      found.push(...(await ask(complete)).map(({ textEdit }) => textEdit), (await ask(hover)) ?? [])
      expect(await ask(definition)).toBeInstanceOf(Array)
    }
    const isInside = (place) => place.character >= 0 && place.character <= lines[place.line].length
    const isInOrder = ({ start, end }) => start.line < end.line || start.character <= end.character
    const all = found.flat().map(({ range }) => range)
    expect(all.filter((range) => !(isInside(range.start) && isInside(range.end) && isInOrder(range)))).toEqual([])
    ranges += all.length
    await open.close(name)
  })
  await holds(answers, Number(process.env.AIN_TEST_RUNS ?? 25))
  expect(ranges).toBeGreaterThan(25)
})
