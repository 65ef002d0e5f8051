// A project with a state folder of its own, and an API to log in to.
import * as fs from "node:fs"
import { join } from "node:path"
import { ain, base, folderWith, shell } from "../../support/run.js"
import { json, reply, serve } from "../../support/server.js"

export const LOGIN = "Type=login\nTemplate=login.ain"
export const LOGIN_TEMPLATE = "[Host]\n/login\n[Capture]\nTOKEN = json $.value\n[Body]\n${WORD}\n"

export const filesFor = (url, auth, backend = "builtin", options = undefined) => ({
  Ainfile: `${base(url, backend, options)}[Auth]\n${auth}\n`,
  ".env": "WORD=sesame\n",
  "login.ain": LOGIN_TEMPLATE,
  "me.ain": "[Host]\n/me\n",
})

export const projectWith = (files, variables = {}) => {
  const [cwd, state] = [folderWith(files), folderWith()]
  const env = { XDG_STATE_HOME: state, ...variables }
  const folder = join(state, "ain")
  const document = () => join(folder, fs.readdirSync(folder).find((name) => name.endsWith(".json")) ?? "none")
  /** As if every kept token had been obtained that much earlier. */
  const age = (seconds) => {
    const older = (key, value) => (/^(obtained|expires)At$/.test(key) ? value - seconds * 1000 : value)
    fs.writeFileSync(document(), JSON.stringify(JSON.parse(fs.readFileSync(document(), "utf8"), older)))
  }
  return {
    cwd,
    env,
    folder,
    document,
    age,
    run: (line = "me.ain", more = {}) => ain(line.split(" "), { cwd, env: { ...env, ...more } }),
    shell: (script) => shell(script, { cwd, env }),
  }
}

/** `/login` gives the next token, in its body and as a cookie. Every other path wants one in `valid`. */
export const startApi = async ({ tokenOf = (count) => `issued-${count}`, cookie = "", answer = () => {} } = {}) => {
  const valid = new Set()
  let count = 0
  const server = await serve(async (request) => {
    const special = await answer(request)
    if (special) return special
    if (request.target === "/login") {
      if (!request.body.includes("sesame")) return json(403, { error: "wrong" })
      const value = tokenOf(++count)
      valid.add(value)
      return json(200, { value }, [`Set-Cookie: visit=jar-${value}${cookie}`])
    }
    const token = [...valid].find((one) => request.lines.some((line) => line.endsWith(one)))
    return token ? reply(200, `hello ${token}`) : reply(401, "refused")
  })
  /** The paths asked for since the last look. */
  let seen = 0
  const paths = () => {
    const fresh = server.requests.slice(seen)
    seen = server.requests.length
    return fresh.map(({ target }) => target).join(" ")
  }
  return { ...server, valid, paths, last: () => server.requests.at(-1) }
}

export const loggingIn = async ({ auth = LOGIN, backend, options, files, ...ofApi } = {}) => {
  const api = await startApi(ofApi)
  return { api, ...projectWith({ ...filesFor(api.url, auth, backend, options), ...files }) }
}
