"""What no client library would send."""

import json
import random
import subprocess
from pathlib import Path

import pytest

SPECS = Path(__file__).parents[2] / "specs"
URI = {"uri": "file:///a.mcf"}


def framed(body, length=None):
    body = body if isinstance(body, bytes) else json.dumps({"jsonrpc": "2.0", **body}).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (length or len(body), body)


def request(number, method, **params):
    return framed({"id": number, "method": method, "params": params})


def notice(method, **params):
    return framed({"method": method, "params": params})


def opening(text, name=URI):
    item = {**name, "languageId": "mcf", "version": 0, "text": text}
    return notice("textDocument/didOpen", textDocument=item)


START = request("start", "initialize", capabilities={})
STOP = request("stop", "shutdown") + notice("exit")


def session(binary, sent, status=0):
    """The responses, in order."""
    done = subprocess.run([binary, "lsp", "--stdio"], input=sent, capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (status, b"")
    messages, rest = [], done.stdout
    while rest:
        header, _, rest = rest.partition(b"\r\n\r\n")
        length = int(header.removeprefix(b"Content-Length: "))
        messages.append(json.loads(rest[:length]))
        rest = rest[length:]
    return [message for message in messages if "id" in message]


def errors(responses):
    return [(said["id"], said["error"]["code"]) for said in responses if "error" in said]


@pytest.mark.parametrize(
    "sent, wanted",
    [
        (framed(b'{"id": 1, "meth'), [(None, -32700)]),
        (framed(b"\xff\xfe"), [(None, -32700)]),
        (framed(b"[" * 100_000), [(None, -32700)]),
        (framed(b'{"method": "a"}', length=5), [(None, -32700)]),
        (framed(b'{"method": "a"}', length=10**15), []),
        (framed(b"[]"), [(None, -32600)]),
        (framed({"id": 1}), [(1, -32600)]),
        (framed({"id": 2**40, "method": "shutdown"}), [(2**40, -32600)]),
        (b"Content-Length: many\r\n\r\n{}", []),
        (b"hello\n\n\xff", []),
        (request(1, "textDocument/fly"), [(1, -32601)]),
        (request(1, "textDocument/hover", position="here"), [(1, -32602)]),
        (START, [("start", -32600)]),
        (notice("textDocument/didOpen", textDocument=3), []),
        (notice("textDocument/didClose", textDocument=URI), []),
        (notice("$/cancelRequest", id=7), []),
    ],
    ids=lambda value: repr(value[:40]),
)
def test_the_server_outlives_a_malformed_message(binary, sent, wanted):
    responses = session(binary, START + sent + STOP)
    assert errors(responses) == wanted
    assert responses[-1] == {"jsonrpc": "2.0", "id": "stop", "result": None}


def test_the_order_of_a_session(binary):
    assert errors(session(binary, request(1, "shutdown") + START, status=1)) == [(1, -32002)]
    assert errors(session(binary, START + request(1, "shutdown") + STOP, 0)) == [("stop", -32600)]
    assert errors(session(binary, START + notice("exit"), status=1)) == []


def test_half_a_character_keeps_its_column(binary):
    text = 'algorithm "\ud835 𝜔 \\\\ud835"; param d = 2; dimension d'
    place = {"line": 0, "character": 49}
    asking = request(1, "textDocument/definition", textDocument=URI, position=place)
    [found] = session(binary, START + opening(text) + asking + STOP)[1]["result"]
    assert found["range"]["start"] == {"line": 0, "character": 32}


def test_every_request_is_answered_in_mangled_specs(binary):
    rng, sent = random.Random(1), []
    for path in sorted(path for path in SPECS.rglob("*") if path.is_file()) * 3:
        name, text = {"uri": path.as_uri()}, path.read_text("utf-8")
        sent.append(opening(text, name))
        for version in range(1, 6):
            place = {"line": rng.randrange(text.count("\n") + 2), "character": rng.randrange(30)}
            span = {"start": place, "end": {**place, "character": rng.randrange(30)}}
            new = rng.choice(["", '"', "“", "'", "{", "}", "(", "𝜔", "\\", "\r", "#", "->", "_"])
            sent.append(
                notice(
                    "textDocument/didChange",
                    textDocument={**name, "version": version},
                    contentChanges=[{"range": span, "text": new}] * (version > 1),
                )
            )
            context = {"diagnostics": [], "includeDeclaration": True, "triggerKind": 1}
            params = dict(textDocument=name, position=place, range=span, context=context)
            params.update(newName=new + "n", options={"tabSize": 2, "insertSpaces": True})
            methods = "completion hover definition references prepareRename rename codeAction"
            for method in [*methods.split(), "formatting"]:
                sent.append(request(len(sent), f"textDocument/{method}", **params))
    responses = session(binary, b"".join([START, *sent, STOP]))
    assert len(responses) == 2 + sum(b'"id": ' in message for message in sent)
    # Only a renaming may be refused.
    assert {code for _, code in errors(responses)} == {-32803}
