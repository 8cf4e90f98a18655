"""Clients that can do more or less, and requests that come right after an edit."""

import json
import subprocess

import pytest
from test_messages import URI, framed, notice, opening, request

EUCLID = "dimension 2\nnode (1, 2, e) -> e, e\n"
FAILING = "dimension 3\nnode (1, 2, a) -> a, b\nnode (2, 3, b) -> b, c\nnode (3, 1, c) -> c, b\n"
# Lévy's constant is right, so it is measured over a billion steps, and the check goes on and on.
SLOW = """chart x; domain 0 <= x <= 1
step frac(1 / x)
expect ergodic holds
expect theta1 1.1865691104 within 1e-9
"""
LITERALS = {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}}


def at(line, character=0):
    return {"line": line, "character": character}


def lines(first, last):
    return {"range": {"start": at(first), "end": at(last)}, "context": {"diagnostics": []}}


class Session:
    def __init__(self, server, text, capabilities, options):
        self.server, self.heard = server, []
        self.send(request(0, "initialize", capabilities=capabilities, **options))
        self.offers = self.response(0)["result"]["capabilities"]
        self.send(opening(""), self.edit(text))

    def edit(self, text):
        name = {**URI, "version": 1}
        return notice("textDocument/didChange", textDocument=name, contentChanges=[{"text": text}])

    def send(self, *messages):
        self.server.stdin.write(b"".join(messages))
        self.server.stdin.flush()

    def wait(self, is_wanted):
        while not any(map(is_wanted, self.heard)):
            length = int(self.server.stdout.readline().removeprefix(b"Content-Length: "))
            self.heard.append(json.loads(self.server.stdout.read(length + 2)))
        return self.heard.pop([*map(is_wanted, self.heard)].index(True))

    def response(self, number):
        return self.wait(lambda said: said.get("id") == number and "method" not in said)

    def sent(self, method):
        return self.wait(lambda said: said.get("method") == method)

    def ask(self, method, **params):
        self.send(request(1, f"textDocument/{method}", textDocument=URI, **params))
        return self.response(1)["result"]


@pytest.fixture
def start(binary):
    with subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        yield lambda text, options={}, **can: Session(server, text, can, options)
        server.kill()


def test_a_fix_and_a_hover_wait_for_the_check(start):
    session = start(FAILING, textDocument={"codeAction": LITERALS})
    assert session.ask("codeAction", **lines(2, 2))[0]["title"] == "Change `b` to `a`"
    session.send(session.edit(EUCLID))
    assert session.ask("codeAction", **lines(0, 0))[0]["title"] == "Expect all that is proved"
    session.send(session.edit(SLOW))
    assert "holds: " in session.ask("hover", position=at(2, 9))["contents"]["value"]


def test_a_waiting_request_holds_up_nothing_and_is_always_answered(start):
    session = start(SLOW, textDocument={"codeLens": {}})

    def lens(number):
        return request(number, "textDocument/codeLens", textDocument=URI)

    session.send(lens(2), lens(3), notice("$/cancelRequest", id=2))
    assert session.response(2)["error"]["code"] == -32800
    assert session.ask("definition", position=at(1, 14))
    session.send(session.edit(SLOW), lens(4), request(5, "shutdown"))
    for number in [3, 4]:
        assert "Checking" in session.response(number)["result"][0]["command"]["title"]
    assert session.response(5)["result"] is None


def test_the_verdict_is_a_code_lens(start):
    session = start(EUCLID, textDocument={"codeLens": {}, "inlayHint": {}})
    assert "codeLensProvider" in session.offers and "inlayHintProvider" not in session.offers
    [lens] = session.ask("codeLens")
    assert lens["command"]["title"].startswith("Ergodic") and lens["range"]["start"] == at(0)
    assert not any("refresh" in said.get("method", "") for said in session.heard)


def test_without_lenses_it_is_an_inlay_hint(start):
    session = start(EUCLID, textDocument={"inlayHint": {}})
    assert session.offers["inlayHintProvider"] and "codeLensProvider" not in session.offers
    [hint] = session.ask("inlayHint", **lines(0, 2))
    assert hint["label"].startswith("Ergodic") and hint["position"] == at(0, 11)
    assert session.ask("inlayHint", **lines(1, 2)) == []


def test_a_client_that_refreshes_gets_the_verdict_before_the_check_ends(start):
    refreshing = {"codeLens": {"refreshSupport": True}}
    session = start(SLOW, textDocument={"codeLens": {}}, workspace=refreshing)
    for text, ending in [(SLOW, "Checking the rest…"), (FAILING, "Not of Rauzy type")]:
        if text != SLOW:
            session.send(session.edit(text))
            session.sent("workspace/codeLens/refresh")
        while ending not in session.ask("codeLens")[0]["command"]["title"]:
            refresh = session.sent("workspace/codeLens/refresh")
            session.send(framed({"id": refresh["id"], "result": None}))


@pytest.mark.parametrize(
    "formats, kind",
    [([], "plaintext"), (["plaintext", "markdown"], "plaintext"), (["markdown"], "markdown")],
)
def test_a_hover_is_in_the_format_that_the_client_prefers(start, formats, kind):
    session = start(SLOW, textDocument={"hover": {"contentFormat": formats}})
    contents = session.ask("hover", position=at(2, 9))["contents"]
    assert contents["kind"] == kind and ("`" in contents["value"]) == (kind == "markdown")


@pytest.mark.parametrize(
    "listed, chosen, column",
    [
        (["utf-8"], "utf-8", 26),
        (["utf-32", "utf-8"], "utf-32", 21),
        (["utf-8", "utf-16"], "utf-16", 22),
        (["other"], "utf-16", 22),
    ],
)
def test_columns_count_the_unit_agreed_on(start, listed, chosen, column):
    text = 'algorithm "𝔸≤";param d = 2;dimension d'
    session = start(text, general={"positionEncodings": listed})
    assert session.offers["positionEncoding"] == chosen
    [found] = session.ask("definition", position=at(0, column + 16))
    assert found["range"] == {"start": at(0, column), "end": at(0, column + 1)}


def test_a_client_that_declares_nothing_gets_nothing_optional(start):
    session = start(FAILING)
    assert session.offers["renameProvider"] is session.offers["codeActionProvider"] is True
    fix = session.ask("codeAction", **lines(2, 2))[0]
    assert "isPreferred" not in fix and "documentChanges" not in fix["edit"]
    [diagnostic] = fix["diagnostics"]
    assert "relatedInformation" not in diagnostic and "\nline 4: " in diagnostic["message"]
    session.send(session.edit("dimension 2\ndomain \nexpect ergodic "))
    for place in [at(1, 7), at(2, 15)]:
        assert max(item["kind"] for item in session.ask("completion", position=place)) <= 18


def test_without_literals_a_fix_is_a_command(start):
    workspace = {"applyEdit": True, "workspaceEdit": {"documentChanges": True}}
    session = start(FAILING, workspace=workspace)
    fix = session.ask("codeAction", **lines(2, 2))[0]
    assert session.offers["executeCommandProvider"]["commands"] == [fix["command"]]
    session.send(request(2, "workspace/executeCommand", **fix))
    [change] = session.sent("workspace/applyEdit")["params"]["edit"]["documentChanges"]
    assert change["textDocument"] == {**URI, "version": 1} and change["edits"][0]["newText"] == "a"
    session.send(request(3, "workspace/executeCommand", command="other"))
    assert session.response(3)["error"]["code"] == -32602


def test_an_editor_may_offer_the_formatter_itself(start):
    session = start("dimension  2\n", {"initializationOptions": {"offerFormatting": False}})
    assert session.offers["documentFormattingProvider"] is False
    assert session.ask("formatting", options={"tabSize": 2, "insertSpaces": True})
