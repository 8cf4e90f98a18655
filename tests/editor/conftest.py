"""An editor to test with: pytest-lsp as VS Code. Build the binary with `cargo build` first."""

import asyncio
import re
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types

ROOT = Path(__file__).parents[2]
BINARY = ROOT / "target" / "debug" / "mcfc"


@pytest.fixture
def binary():
    return BINARY


class Buffer:
    """An open file. It counts columns in UTF-16 by itself."""

    def __init__(self, client, name, text):
        self.client, self.uri, self.text, self.version = client, f"file:///{name}", text, 0
        self.id = types.TextDocumentIdentifier(self.uri)
        item = types.TextDocumentItem(self.uri, "plaintext", 0, text)
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def write(self, text):
        self.text = text
        self._send(types.TextDocumentContentChangeWholeDocument(text))

    def apply(self, edits):
        """Makes the edits, and sends each as a range."""
        for edit in sorted(edits, key=lambda edit: self._offset(edit.range.start), reverse=True):
            start, end = self._offset(edit.range.start), self._offset(edit.range.end)
            self.text = self.text[:start] + edit.new_text + self.text[end:]
            self._send(types.TextDocumentContentChangePartial(edit.range, edit.new_text))

    def _send(self, change):
        self.version += 1
        name = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(name, [change]))

    def _offset(self, position):
        starts = [0, *(end.end() for end in re.finditer("\r\n|\r|\n", self.text))]
        rest = self.text[starts[position.line] :].encode("utf-16-le")
        return starts[position.line] + len(rest[: 2 * position.character].decode("utf-16-le"))

    def under(self, span):
        return self.text[self._offset(span.start) : self._offset(span.end)]

    def at(self, place):
        """The position of the `|` in `place`, which is otherwise a part of the text."""
        before = self.text[: self.text.index(place.replace("|", "")) + place.index("|")]
        lines = re.split("\r\n|\r|\n", before)
        return types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)

    async def marks(self, settled=True):
        """The diagnostics of the present text: the last, or else the first to come."""
        async with asyncio.timeout(120):
            while True:
                for said in self.client.published:
                    is_done = all(mark.code != "checking" for mark in said.diagnostics)
                    if (said.uri, said.version) == (self.uri, self.version) and is_done >= settled:
                        return list(said.diagnostics)
                await asyncio.sleep(0.002)

    async def codes(self):
        return [mark.code for mark in await self.marks()]

    async def errors(self):
        return [m for m in await self.marks() if m.severity == types.DiagnosticSeverity.Error]

    async def fixes(self, mark):
        params = types.CodeActionParams(self.id, mark.range, types.CodeActionContext([mark]))
        actions = await self.client.text_document_code_action_async(params)
        return {action.title: action.edit.changes[self.uri] for action in actions}

    async def completions(self, place):
        params = types.CompletionParams(self.id, self.at(place))
        items = await self.client.text_document_completion_async(params)
        return {item.label: item.text_edit for item in items or []}

    async def definitions(self, place):
        params = types.DefinitionParams(self.id, self.at(place))
        return [at.range for at in await self.client.text_document_definition_async(params) or []]

    async def references(self, place, declaration=True):
        params = types.ReferenceParams(types.ReferenceContext(declaration), self.id, self.at(place))
        return [at.range for at in await self.client.text_document_references_async(params) or []]

    async def rename(self, place, name):
        params = types.RenameParams(self.id, self.at(place), name)
        self.apply((await self.client.text_document_rename_async(params)).changes[self.uri])

    async def hover(self, place):
        await self.marks()
        params = types.HoverParams(self.id, self.at(place))
        found = await self.client.text_document_hover_async(params)
        return found and found.contents.value

    async def format(self):
        params = types.DocumentFormattingParams(self.id, types.FormattingOptions(4, True))
        self.apply(await self.client.text_document_formatting_async(params) or [])


def _client():
    client = pytest_lsp.LanguageClient()
    client.published = []
    client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda p: client.published.append(p))
    return client


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig([str(BINARY), "lsp"], _client))
async def client(lsp_client: pytest_lsp.LanguageClient):
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    await lsp_client.initialize_session(types.InitializeParams(capabilities))
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def edit(client):
    return lambda text, name="spec.mcf": Buffer(client, name, text)
