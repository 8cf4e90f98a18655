// Runs `mcfc lsp` for specs. The server tells a TOML spec from other TOML files.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
// Starts and stops take turns, so that two quick changes of the setting leave one server.
let turn = Promise.resolve();

async function start() {
  const command = vscode.workspace.getConfiguration("mcfc").get("path") || "mcfc";
  // Without an extension for TOML, such a file has no language of its own.
  const documentSelector = [{ language: "mcf" }, { scheme: "file", pattern: "**/*.toml" }];
  client = new LanguageClient("mcfc", "mcfc", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showErrorMessage(`Cannot run "${command} lsp". Install mcfc, or set mcfc.path.`);
  }
}

async function stop() {
  const running = client;
  client = undefined;
  // A server that has died cannot be stopped, and need not be.
  await running?.stop().catch(() => {});
}

function restart() {
  return (turn = turn.then(stop).then(start));
}

exports.activate = (context) => {
  const onChange = (change) => change.affectsConfiguration("mcfc.path") && restart();
  context.subscriptions.push(vscode.workspace.onDidChangeConfiguration(onChange));
  return restart();
};

exports.deactivate = () => turn.then(stop);
