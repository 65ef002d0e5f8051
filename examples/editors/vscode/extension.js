// Starts `ain lsp` for templates and flows.
const { workspace } = require("vscode")
const { LanguageClient, TransportKind } = require("vscode-languageclient/node")

let client

const start = () => {
  const settings = workspace.getConfiguration("ain")
  const profile = settings.get("profile")
  const path = settings.get("path")
  // On Windows npm installs a .cmd file, which only a shell can start.
  const shell = process.platform === "win32"
  const server = {
    command: shell ? `"${path}"` : path,
    args: profile ? ["lsp", "--profile", profile] : ["lsp"],
    transport: TransportKind.stdio,
    options: { shell },
  }
  const documentSelector = ["file", "untitled"].flatMap((scheme) =>
    ["ain", "ainflow"].map((language) => ({ scheme, language })),
  )
  client = new LanguageClient("ain", "ain", server, { documentSelector })
  return client.start()
}

// A folder's own settings can name the program, so nothing starts until the folder is trusted.
exports.activate = async ({ subscriptions }) => {
  if (workspace.isTrusted) await start()
  else subscriptions.push(workspace.onDidGrantWorkspaceTrust(start))
}

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined)
