// Runs the extension against stand-ins for VS Code and its language client.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const vm = require("node:vm");
const manifest = require("../package.json");

const uri = (file) => ({ scheme: "file", path: file, toString: () => `file://${file}` });
const document = (file, text, languageId = "plaintext") => ({ uri: uri(file), languageId, getText: () => text });
const settle = () => new Promise(setImmediate);
const CARGO = document("/a/Cargo.toml", '[package]\nname = "a"\n[tools]\nnode = "20"\n');

async function activate(textDocuments) {
  const editor = { clients: [], formatters: new Set() };
  const listen = (name) => (listener) => (editor[name] = listener);
  const vscode = {
    workspace: {
      textDocuments,
      getConfiguration: () => new Map(),
      onDidOpenTextDocument: listen("open"),
      onDidChangeTextDocument: listen("change"),
      onDidChangeConfiguration: listen("configure"),
    },
    languages: {
      registerDocumentFormattingEditProvider({ language, pattern }) {
        const files = language ?? pattern.glob;
        editor.formatters.add(files);
        return { dispose: () => editor.formatters.delete(files) };
      },
    },
    Uri: { joinPath: (base, rest) => uri(path.posix.join(base.path, rest)) },
    RelativePattern: class {
      constructor(base, name) {
        this.glob = `${base.path}/${name}`;
      }
    },
  };
  class LanguageClient {
    constructor(id, name, server, options) {
      this.options = options;
    }
    async start() {
      editor.clients.push(this);
    }
  }
  const scope = { exports: {}, require: (name) => (name === "vscode" ? vscode : { LanguageClient }) };
  vm.runInNewContext(fs.readFileSync(path.join(__dirname, "..", manifest.main), "utf8"), scope);
  await scope.exports.activate({ subscriptions: [] });
  return editor;
}

test("a TOML file wakes the extension, whether or not TOML is a language of the editor", () => {
  for (const event of ["workspaceContains:**/*.toml", "onLanguage:toml", "onLanguage:plaintext"]) {
    assert.ok(manifest.activationEvents.includes(event), event);
  }
});

test("each kind of spec starts the server", async () => {
  const euclid = fs.readFileSync(path.join(__dirname, "../../../specs/euclid.toml"), "utf8");
  const texts = [euclid, "rauzy = [2, 1]", 'name = "a"\n"chart" = ["x"]', "[[node]]\ni = 1", "[[state.case]]"];
  for (const spec of [document("/a/b.mcf", "", "mcf"), ...texts.map((text) => document("/a/b.toml", text))]) {
    assert.equal((await activate([CARGO, spec, spec])).clients.length, 1, spec.getText());
  }
});

test("other files start nothing, until one becomes a spec", async () => {
  const editor = await activate([CARGO]);
  editor.open(document("/a/notes.txt", "dimension = 2"));
  editor.configure({ affectsConfiguration: () => true });
  await settle();
  assert.equal(editor.clients.length, 0);
  editor.change({ document: document("/a/new.toml", "dimension = 2") });
  await settle();
  assert.equal(editor.clients.length, 1);
});

test("only specs get the formatter", async () => {
  const spec = document("/a/b[1].toml", "dimension = 2");
  const { clients, formatters } = await activate([CARGO, spec]);
  const { initializationOptions, middleware } = clients[0].options;
  assert.equal(initializationOptions.offerFormatting, false);
  middleware.handleDiagnostics(spec.uri, [{ code: "verdict" }], () => {});
  assert.deepEqual([...formatters], ["mcf", "/a/b?1?.toml"]);
  middleware.handleDiagnostics(spec.uri, [], () => {});
  assert.deepEqual([...formatters], ["mcf"]);
});
