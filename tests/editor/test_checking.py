"""Diagnostics, the verdict, quick fixes and formatting, through a real client."""

import asyncio
import json
import re
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.asyncio

ROOT = Path(__file__).parents[2]
TUTORIAL = (ROOT / "docs" / "guide" / "tutorial.md").read_text("utf-8")
FAILING, MENDED = re.findall(r'title="candidate.mcf"\n(.*?)```', TUTORIAL, re.DOTALL)
EUCLID = "dimension 2\nnode (1, 2, e) -> e, e\n"
EUCLID_TOML = (
    'dimension = 2\n\n[[node]]\ni = 1\nj = 2\nomega = "loop"\nfollowers = ["loop", "loop"]\n'
)


async def test_the_tutorial(edit):
    spec = edit("", "candidate.mcf")
    assert await spec.codes() == ["missing"]
    for end in range(1, len(FAILING) + 1):
        spec.write(FAILING[:end])
        assert await spec.marks()

    verdict, isolated, *_ = await spec.marks()
    assert (verdict.range.start.line, verdict.code) == (0, "verdict")
    assert "Not of Rauzy type" in verdict.message
    assert isolated.message.startswith("letters 2 and 3 can play forever without beating letter 1")
    assert spec.under(isolated.range) == "node (2, 3, b)"
    related = [spec.under(at.location.range) for at in isolated.related_information]
    assert related == ["node (3, 1, c)", "b"]

    spec.apply((await spec.fixes(isolated))["Change `b` to `a`"])
    assert MENDED.startswith(spec.text)
    [verdict] = await spec.marks()
    assert verdict.message.startswith("Ergodic and exact")

    spec.apply((await spec.fixes(verdict))["Expect all that is proved"])
    assert spec.text.startswith(MENDED)
    assert await spec.codes() == ["verdict"]
    assert await spec.fixes(verdict) == {}


async def test_the_server_says_what_check_says(edit, binary):
    paths = sorted((ROOT / "specs" / "counterexamples").iterdir()) + [ROOT / "specs/euclid.toml"]
    for path in paths:
        command = [binary, "check", path, "--format", "json"]
        [review] = json.loads(subprocess.run(command, capture_output=True).stdout)["specs"]
        verdict, *marks = await edit(path.read_text("utf-8"), path.name).marks()
        assert verdict.code == "verdict"
        assert [
            (
                m.code,
                m.range.start.line + 1,
                m.message.split("\n")[0],
                len(m.related_information or []),
            )
            for m in marks
        ] == [
            (d["code"], d["line"], d["message"], len(d["labels"]) - 1)
            for d in review["diagnostics"]
        ]


async def test_ranges_and_measures_are_checked_too(edit):
    spec = edit("param d = 3\nrauzy (reverse(1..d))\ncheck d in 3..4\nexpect nodes 3\n")
    [error] = await spec.errors()
    assert spec.under(error.range) == "expect nodes 3" and "checked with d = 4" in error.message
    assert (await spec.marks())[0].message.endswith("(d = 3)")


async def test_only_what_holds_for_every_value_is_expected(edit):
    # Letter 3 is idle, so this is Euclid's algorithm for d = 2 alone.
    spec = edit("param d = 2\ndimension d\nnode (1, 2, e) -> e, e\ncheck d in 2..3\n")
    spec.apply((await spec.fixes((await spec.marks())[0]))["Expect all that is proved"])
    assert "expect loop holds" in spec.text and "expect ergodic" not in spec.text
    assert await spec.errors() == []


@pytest.mark.parametrize("tail", ["", '\n[expect] # so far\nexact = "holds"\n'])
async def test_expectations_are_added_to_toml(edit, tail):
    spec = edit(EUCLID_TOML + tail, "spec.toml")
    spec.apply((await spec.fixes((await spec.marks())[0]))["Expect all that is proved"])
    assert spec.text.startswith(EUCLID_TOML + tail) and 'ergodic = "holds"\n' in spec.text
    assert await spec.codes() == ["verdict"]


async def test_a_failing_graph_can_be_accepted(edit):
    spec = edit(FAILING)
    fixes = await spec.fixes((await spec.errors())[0])
    spec.apply(fixes["Accept the graph as it is: expect rauzy_type fails"])
    assert await spec.errors() == []


@pytest.mark.parametrize(
    "name, text, right, wrong",
    [
        ("a.mcf", EUCLID, "dimension", "dimesion"),
        ("a.mcf", "dimension 2\nnode (1, 2, loop) -> loop, loop", "> loop", "> lop"),
        ("a.mcf", 'dimension 2\nnode (1, 2, "a b") -> "a b", "a b"', '> "a b"', "> a_b"),
        ("a.mcf", "dimension 2\nnode (1, 2, loop) -> (1, 2, loop), loop", "loop),", "lop),"),
        ("a.mcf", "param size = 2\ndimension size\nstep x", "n size", "n sise"),
        ("a.mcf", "dimension 2\nstep reverse(x)", "reverse", "revrse"),
        ("a.mcf", EUCLID + "expect ergodic holds", "ergodic", "ergodc"),
        ("a.mcf", EUCLID + "expect ergodic holds", "holds", "hold"),
        ("a.mcf", "dimension 2\nstate first { step x -> first }", "> first", "> frist"),
        (
            "a.mcf",
            "chart x\ndomain 0 <= x <= 1\nlet digit = floor(1/x)\nstep 1/x - digit",
            "- digit",
            "- digt",
        ),
        ("a.toml", EUCLID_TOML, "followers", "folowers"),
        ("a.toml", EUCLID_TOML, '"loop"]', '"lop"]'),
        ("a.toml", EUCLID_TOML + '[expect]\n"exact" = "holds"', "exact", "exakt"),
        ("a.toml", EUCLID_TOML + '[expect]\nexact = "holds"', "holds", "hold"),
    ],
)
async def test_a_misspelt_name_is_mended(edit, name, text, right, wrong):
    spec = edit(text.replace(right, wrong), name)
    [fix] = (await spec.fixes((await spec.errors())[0])).values()
    spec.apply(fix)
    assert spec.text == text
    assert await spec.errors() == []


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
async def test_columns_count_utf_16(edit, end, mark):
    text = 'algorithm "𝔸"; dimension n # ≤\nnode (1, 2, "𝜔≤ω") → "𝜔≤ω", "𝜔<ω"\n'
    spec = edit(mark + text.replace("\n", end))
    name, follower = await spec.errors()
    assert (spec.under(name.range), spec.under(follower.range)) == ("n", '"𝜔<ω"')
    assert name.range.start.character == 26 + len(mark)
    assert (follower.range.start.line, follower.range.start.character) == (1, 30)
    spec.apply(*(await spec.fixes(follower)).values())
    await spec.rename('→ "𝜔|≤', "e")
    assert spec.text.endswith(f"# ≤{end}node (1, 2, e) → e, e{end}")
    assert len(await spec.errors()) == 1


async def test_formatting_keeps_line_ends_and_spares_what_does_not_parse(edit):
    spec = edit("dimension   2\r\nnode(1,2,e)→e,e  # 𝜔\r\n")
    await spec.format()
    assert spec.text == "dimension 2\r\nnode (1, 2, e) -> e, e # 𝜔\r\n"
    spec.write("dimension   2\nnode (")
    await spec.format()
    assert spec.text == "dimension   2\nnode ("


async def test_other_toml_is_left_alone(edit, client):
    other = edit('[tool]\nname  =  "x"\n', "ruff.toml")
    other.write('[tool]\nname  =  "x')
    other.write('[mode]\nname  =  "x"\n')
    await other.format()
    assert other.text == '[mode]\nname  =  "x"\n' and await other.completions("|name") == {}
    edit("dimension = 2", "Cargo.toml")
    edit("dimension 2", "notes.txt")

    spec = edit(EUCLID_TOML, "spec.toml")
    assert await spec.codes() == ["verdict"]
    assert {said.uri for said in client.published} == {spec.uri}
    spec.write("dimen")
    assert await spec.codes() == ["syntax"]
    spec.write('[tool]\nname = "x"\n')
    assert await spec.codes() == []


@pytest.mark.parametrize(
    "slow",
    [
        "dimension 48\nstep sort(sort(x)[1], sort(x)[k] mod sort(x)[k-1] for k in 2..48)",
        "rauzy (4 3 7 6 5 10 9 8 2 13 12 11 1) labelled",
        'dimension 2\nfor k in 1..4000000 { node (1, 2, "{k}") -> "{k}", "{k}" }',
        EUCLID + "expect theta1 0.0 within 1e-9",
    ],
)
async def test_an_edit_cancels_the_work_on_the_old_text(edit, client, slow):
    # A round takes a twentieth of a second. Uncancelled, it would take several.
    spec = edit(EUCLID)
    async with asyncio.timeout(60):
        for _ in range(30):
            spec.write(slow)
            assert (await spec.marks(settled=False))[0].code == "checking"
            spec.write(EUCLID)
            assert await spec.codes() == ["verdict"]
    versions = [said.version for said in client.published]
    assert versions == sorted(versions)
