// Runs `mcfc lsp` once a spec is open. The server tells a TOML spec from other TOML files.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

// Every TOML spec has such a key or table. Few other files do, and those only start the server.
const SPEC_KEY = /(^|[{,])\s*["']?(dimension|rauzy|chart|coordinates)["']?\s*=|^\s*\[\[\s*["']?(node|case|state)\b/m;

let client;
let isWanted = false;
// Starts and stops take turns, so that two quick changes of the setting leave one server.
let turn = Promise.resolve();
// The formatter of each open TOML spec, by its URI.
const formatters = new Map();

const isToml = (uri) => uri.scheme === "file" && /\.toml$/i.test(uri.path);

async function provideDocumentFormattingEdits(document, { tabSize, insertSpaces }) {
  const asked = client;
  if (!asked) return [];
  const textDocument = asked.code2ProtocolConverter.asTextDocumentIdentifier(document);
  const edits = await asked.sendRequest("textDocument/formatting", { textDocument, options: { tabSize, insertSpaces } });
  return asked.protocol2CodeConverter.asTextEdits(edits);
}

function offerFormatter(selector) {
  return vscode.languages.registerDocumentFormattingEditProvider(selector, { provideDocumentFormattingEdits });
}

// A formatter for all TOML would compete with the user's own. So a file gets one only while it is
// a spec, which is while it has a verdict or an error.
function handleDiagnostics(uri, diagnostics, next) {
  const key = uri.toString();
  if (!diagnostics.length) {
    formatters.get(key)?.dispose();
    formatters.delete(key);
  } else if (isToml(uri) && !formatters.has(key)) {
    const name = uri.path.split("/").at(-1).replace(/[*[\]{}]/g, "?");
    formatters.set(key, offerFormatter({ pattern: new vscode.RelativePattern(vscode.Uri.joinPath(uri, ".."), name) }));
  }
  next(uri, diagnostics);
}

async function start() {
  const command = vscode.workspace.getConfiguration("mcfc").get("path") || "mcfc";
  client = new LanguageClient("mcfc", "mcfc", { command, args: ["lsp"] }, {
    // Without an extension for TOML, such a file has no language of its own.
    documentSelector: [{ language: "mcf" }, { scheme: "file", pattern: "**/*.toml" }],
    initializationOptions: { offerFormatting: false },
    middleware: { handleDiagnostics },
  });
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
  formatters.forEach((formatter) => formatter.dispose());
  formatters.clear();
}

function restart() {
  turn = turn.then(stop).then(start);
}

function startIfSpec(document) {
  if (isWanted) return;
  isWanted = document.languageId === "mcf" || (isToml(document.uri) && SPEC_KEY.test(document.getText()));
  if (isWanted) restart();
}

exports.activate = (context) => {
  const { workspace } = vscode;
  context.subscriptions.push(
    offerFormatter({ language: "mcf" }),
    workspace.onDidOpenTextDocument(startIfSpec),
    workspace.onDidChangeTextDocument(({ document }) => startIfSpec(document)),
    workspace.onDidChangeConfiguration((change) => isWanted && change.affectsConfiguration("mcfc.path") && restart()),
  );
  workspace.textDocuments.forEach(startIfSpec);
  return turn;
};

exports.deactivate = () => turn.then(stop);
