// Activates the unpacked extension with a stand-in for the `vscode` module, opens one file, and prints its diagnostics.
const Module = require("node:module")
const { resolve } = require("node:path")
const { pathToFileURL } = require("node:url")

const disposable = () => ({ dispose() {} })
/** What is not spelt out is an event or a registration that nothing here needs. */
const withRest = (known, rest = () => disposable) =>
  new Proxy(known, { get: (_, name) => (name in known || name === "then" ? known[name] : rest(name)) })

const uriOf = (address) => ({ scheme: "file", fsPath: process.cwd(), toString: () => address })
const document = { uri: uriOf(pathToFileURL("t.ain").href), languageId: "ain", version: 1, getText: () => "[Hots]\n" }

let show
const shown = new Promise((done) => {
  show = done
})

const vscode = withRest(
  {
    version: "1.82.0",
    env: { language: "en", appName: "stand-in" },
    Uri: { parse: uriOf, file: (path) => uriOf(pathToFileURL(path).href) },
    CodeActionKind: { Empty: { append: (kind) => kind } },
    EventEmitter: class {
      event = disposable
      fire() {}
      dispose() {}
    },
    CancellationTokenSource: class {
      token = { isCancellationRequested: false, onCancellationRequested: disposable }
      cancel() {}
      dispose() {}
    },
    workspace: withRest({
      isTrusted: true,
      rootPath: undefined,
      workspaceFolders: [{ uri: uriOf(pathToFileURL(".").href), name: "folder" }],
      textDocuments: [document],
      notebookDocuments: [],
      getConfiguration: () => ({ get: (name, usual) => ({ path: "ain", profile: "staging" })[name] ?? usual }),
    }),
    window: withRest({
      tabGroups: withRest({ all: [] }),
      createOutputChannel: () => withRest({ appendLine: (line) => console.error(line) }),
    }),
    languages: withRest({
      match: (selector, { languageId }) => Number(selector.some(({ language }) => language === languageId)),
      createDiagnosticCollection: () => withRest({ set: (_, diagnostics) => show(diagnostics) }),
    }),
  },
  () =>
    class {
      constructor(...given) {
        this.given = given
      }
    },
)

const load = Module._load
Module._load = (name, ...rest) => (name === "vscode" ? vscode : load(name, ...rest))

const main = async () => {
  const extension = require(resolve(process.argv[2]))
  await extension.activate({ subscriptions: [] })
  const diagnostics = await shown
  console.log(JSON.stringify(diagnostics.map(({ given: [range, message] }) => [range.given, message])))
  await extension.deactivate()
}

main()
