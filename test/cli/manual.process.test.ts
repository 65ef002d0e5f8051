// Each case that the manual of ain 1.6 gives an example of.
import { readdirSync } from "node:fs"
import { describe, expect, test } from "vitest"
import { shell, testWith } from "../support/run.js"
import { serve } from "../support/server.js"

const BASE = "[Host]\nhttp://h\n[Backend]\ncurl\n"

describe.concurrent("the manual", () => {
  test.each([
    ["[Host]\n/api\n/post\n[Query]\nAPI_KEY=a9-1a\nid=1", "h/api/post?API_KEY=a9-1a&id=1"],
    ["[Query]\npage = 3\npage = the next one\npage+=+3", "h?page=3&page=the+next+one&page+=+3"],
    [
      "[Host]\n/finance/ca$h\n[Query]\naccount=full of ca%24h # half encoded",
      "h/finance/ca%24h?account=full+of+ca%24h",
    ],
    ["[Config]\nTimeout=3\nQueryDelim=;\n[Query]\na=1\nb=2", "h?a=1;b=2"],
  ])("the URL of %j", async (text, url) => {
    expect((await shell("echo t.ain | ain -p base.ain", { files: { "base.ain": BASE, "t.ain": text } })).stdout).toBe(
      `curl 'http://${url}'\n`,
    )
  })

  test.each([
    ['\n{\n  "some": "json", # gone\n  "more": 1\n}\n\n', '{\n  "some": "json",\n  "more": 1\n}'],
    ["${VAR} $(echo 1) $(cat ${DIR}/token.json)", "2 1 token"],
    ["`# `${ `$( \\`${VAR} \\`$(echo 1) \\`# gone", "# ${ $( `2 `1 `"],
    ["${VA`}RZ} ${TICK\\`} $(echo \\`)", "brace tick `"],
    ["$(node -e 'console.log(\"Hi\")') $(node -e console.log(\\'Hi\\'`))", "Hi Hi"],
    ["${GOAT} $(echo $(yo )", "${GOAT} $(yo"],
    ["$(bash -c \"echo 'a b' | tr a c\") $(echo 'a \" b' 'it\\'s')", "c b a \" b it's"],
    ["part of the\n`[Body]\n\\`[Body]", "part of the\n[Body]\n`[Body]"],
  ])("the body %j", async (text, body) => {
    const script = "VAR=1 ain -p t.ain --vars VAR=2 DIR=dev 'VA}RZ=brace' 'TICK`=tick' 'GOAT=${GOAT}'"
    const { cwd, read } = await shell(script, {
      files: { "t.ain": `${BASE}[Body]\n${text}`, "dev/token.json": "token\n" },
    })
    expect(
      readdirSync(cwd)
        .filter((name) => name.startsWith("ain-body"))
        .map(read),
    ).toEqual([body])
  })

  testWith("curl")("all eight sections", async () => {
    const server = await serve()
    const template = `[Host] # where\nhttp://localhost:\${PORT}/post\n[Query]\nid=2e-65\n[Headers]\nAuthorization: Bearer $(./token.sh)
      [Method]\nPOST\n[Body]\n{\n  "a": 1\n}\n[Config]\nTimeout=60\n[Backend]\ncurl\n[BackendOptions]\n-sS # quiet`
    const files = { "t.ain": template, "token.sh": "#!/bin/sh\necho jwt" }
    const result = await shell(
      `chmod +x token.sh; ain t.ain --vars PORT=${server.port}; ain -b b.ain; ain b.ain --vars PORT=${server.port}`,
      { files },
    )
    expect(result).toMatchObject({ code: 0, stdout: "okok", stderr: "", leftOver: [] })
    expect(server.requests.map((one) => [one.method, one.target, one.header("authorization"), one.body])).toEqual([
      ["POST", "/post?id=2e-65", "Bearer jwt", '{\n  "a": 1\n}'],
      ["GET", "/", undefined, ""],
    ])
  })
})
