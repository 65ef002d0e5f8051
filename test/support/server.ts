// A loopback server that records requests byte for byte, and answers by their path.
import { createServer } from "node:net"
import { gzipSync } from "node:zlib"
import { afterAll } from "vitest"

export const reply = (status, body = "", headers = []) => {
  const bytes = Buffer.from(body)
  const lines = [`HTTP/1.1 ${status} X`, ...headers, `Content-Length: ${bytes.length}`, "", ""]
  return Buffer.concat([Buffer.from(lines.join("\r\n")), bytes])
}

export const json = (status, body, headers = []) =>
  reply(status, typeof body === "string" ? body : JSON.stringify(body), ["Content-Type: application/json", ...headers])

const byPath = (request, socket) => {
  const [, route, value] = /^\/(\w*)\/?([^/?]*)/.exec(request.target) ?? []
  if (route === "status") return reply(Number(value), `status ${value}`)
  if (route === "redirect") return reply(Number(value), "moved", ["Location: /landed"])
  if (route === "gzip") return reply(200, gzipSync("unzipped"), ["Content-Encoding: gzip"])
  if (route === "drop") return void socket.destroy()
  if (route === "hang") return undefined
  if (route === "partial") return "HTTP/1.1 200 X\r\nContent-Type: text/event-stream\r\n\r\ndata: first\n\n"
  if (request.method === "HEAD") return "HTTP/1.1 200 X\r\nContent-Length: 5\r\n\r\n"
  return reply(200, "ok")
}

const parseHead = (head) => {
  const [first, ...lines] = head.split("\r\n")
  const [method, target] = first.split(" ")
  const headers = lines.map((line) => [line.replace(/:.*/s, ""), line.replace(/^[^:]*:? ?/, "")])
  const values = (name) => headers.filter(([key]) => key.toLowerCase() === name.toLowerCase()).map(([, value]) => value)
  return {
    method,
    target,
    lines,
    headers,
    values,
    header: (name) => (values(name).length ? values(name).join(", ") : undefined),
  }
}

const open = []
afterAll(() => {
  for (const close of open) close()
})

/** `answer` gives the bytes of a response. If it gives nothing, the path decides. */
export const serve = async (answer = () => undefined, host = "127.0.0.1") => {
  const requests = []
  const sockets = []
  const server = createServer((socket) => {
    sockets.push(socket)
    let chunks = []
    let request
    socket.on("error", () => {})
    const readHead = () => {
      const all = Buffer.concat(chunks)
      const end = all.indexOf("\r\n\r\n")
      if (end < 0) return
      request = parseHead(all.toString("utf8", 0, end))
      chunks = [all.subarray(end + 4)]
      if (request.header("expect") === "100-continue") socket.write("HTTP/1.1 100 Continue\r\n\r\n")
    }
    socket.on("data", async (chunk) => {
      chunks.push(chunk)
      if (request === undefined) readHead()
      if (request === undefined) return
      if (chunks.reduce((size, one) => size + one.length, 0) < Number(request.header("content-length") ?? 0)) return
      const bytes = Buffer.concat(chunks)
      const whole = { ...request, bytes, body: bytes.toString(), socket }
      ;[chunks, request] = [[], undefined]
      requests.push(whole)
      const response = (await answer(whole, requests.length)) ?? byPath(whole, socket)
      if (response) socket.write(response)
    })
  })
  const connected = new Promise((resolve) => server.once("connection", (socket) => resolve(socket)))
  await new Promise((listening, failed) => server.once("error", failed).listen(0, host, listening))
  const close = () => {
    server.close()
    for (const socket of sockets) socket.destroy()
  }
  open.push(close)
  const { port } = server.address()
  return { url: `http://${host.includes(":") ? `[${host}]` : host}:${port}`, port, requests, sockets, close, connected }
}

/** A loopback address where nothing listens. */
export const closedUrl = async () => {
  const server = await serve()
  server.close()
  return server.url
}

/** What two clients must agree on: all but the order of headers and a multipart boundary. */
export const onTheWire = (request) => {
  const boundary = /boundary=(.*)/.exec(request.header("content-type") ?? "")?.[1]
  const same = (text) => (boundary ? text.replaceAll(boundary, "BOUNDARY") : text)
  const lines = request.lines.filter((line) => !(boundary && /^content-length/i.test(line))).map((line) => line.trim())
  return {
    method: request.method,
    target: request.target,
    headers: lines.map(same).sort(),
    body: same(request.bytes.toString("latin1")),
  }
}
