"""Completion, definitions, references, renaming and hover, through a real client."""

from pathlib import Path

import pytest
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.asyncio

SPECS = Path(__file__).parents[2] / "specs"
GRAPH = """dimension 3
node (1, 3, middle) -> left, "right side"  # left
node (1, 2, left) -> middle, left
node (2, 3, "right side") -> "right side", (1, 3, middle)
"""
LOOP = """param d = 3
dimension d
node (1, 2, start) -> n1, start
for k in 1..d {
  node (k, k mod d + 1, "n{k}") -> "n{k}", "n{k mod d + 1}"
}
"""
TOML = """dimension = "d"
[params]
d = 2
[[node]]
i = 1
j = "d"
omega = "a"
followers = ["a", [1, 2, 'b']]
[[node]]
i = 1
j = 2
omega = "b"
followers = ["b", "a"]
"""
STATES = """dimension 3
domain sorted
state brun {
  let top = x[3] - x[2]
  step sort(x[1], x[2], top) -> selmer
}
state selmer {
  let top = x[3] - x[1]
  step sort(x[1], x[2], top) -> brun
}
"""
FORK = "dimension 3\nnode a: 1 -> b, 2 -> a, 3 -> a\nnode b: 1 -> a, 2 -> a\n"
NAKADA = """param alpha = 7/10
chart t
domain alpha - 1 <= t <= alpha
let digit = floor(1 / abs(t) + 1 - alpha)
step 1 / abs(t) - digit
"""
LIST = """coordinates y[1..3]
for (i, j, k) in permutations(1..3) {
  when y_i <= y[j] <= y_k step (y[1..k-1], y_k - y_j, y[k+1..3])
}
"""
SPELT = """coordinates x_0, x_1
domain x₀ <= x_{1}
step sort(x0, 𝑥₁ - x_0)
"""
SWAP = "chart x, y\ndomain x ∈ [0, 1], y ∈ [0, 1]\nstep (x₂, x)\n"
PLACES = {"middle", "left", '"right side"'}


@pytest.mark.parametrize(
    "text, wanted",
    [
        (GRAPH + "node (1, 2, new) -> |", PLACES | {"new"}),
        (GRAPH + "node (1, 2, new) -> left, mi|\nexpect loop holds", PLACES | {"new"}),
        (GRAPH + 'node (1, 2, new) -> left, "right s|', {"middle", "left", "right side", "new"}),
        (GRAPH + "node (1, 2, new) -> (1, 2, |", PLACES | {"new"}),
        (GRAPH + 'for k in 1..2 {\n  node (1, 2, "n{k}") -> |', PLACES | {'"n{k}"'}),
        (STATES + "state c {\n  step x -> |", {"brun", "selmer", "c"}),
        (FORK + "node c: 1 -> |", {"a", "b", "c"}),
        (GRAPH + "expect ergodic |", {"holds", "fails", "unknown"}),
        (GRAPH + "# node (1, 2, new) -> |", set()),
        (TOML + '[[node]]\nomega = "c"\nfollowers = ["|', {"a", "b", "c"}),
        (TOML + '[[node]]\nomega = "c"\nfollowers = ["a", |]', {'"a"', '"b"', '"c"'}),
        (TOML + '[expect]\nexact = "|"', {"holds", "fails", "unknown"}),
    ],
)
async def test_completion_offers_just_what_fits(edit, text, wanted):
    spec = edit(text.replace("|", ""), "a.toml" if text.startswith(TOML) else "a.mcf")
    assert set(await spec.completions(text)) == wanted


@pytest.mark.parametrize(
    "text, some, none",
    [
        ("dimension 3\nno|", {"node", "expect", "when"}, {"sort"}),
        (GRAPH + "expect |", {"ergodic", "rauzy_type", "nodes"}, {"node"}),
        ("param d = 3\nfor k in 1..d {\n  step sort(x[|\n}", {"d", "k", "sum"}, {"node"}),
        ("param d = 3\nfor k in 1..d { step x }\nwhen |", {"d", "sum"}, {"k"}),
        (NAKADA + "cha|", {"chart", "let", "state", "matrix"}, {"alpha"}),
        (NAKADA + "when |", {"alpha", "t", "digit", "frac"}, {"chart"}),
        (TOML + "rel|", {"relabel", "followers"}, {"dimension"}),
        (TOML + "[expect]\n|", {"ergodic"}, {"followers"}),
    ],
)
async def test_completion_of_words(edit, text, some, none):
    spec = edit(text.replace("|", ""), "a.toml" if text.startswith(TOML) else "a.mcf")
    offered = set(await spec.completions(text))
    assert some <= offered and not none & offered


async def test_a_completion_replaces_what_was_typed(edit):
    spec = edit(GRAPH + 'node (1, 2, new) -> new, "right s"')
    spec.apply([(await spec.completions('"right s|"'))["right side"]])
    assert spec.text.endswith('new, "right side"')


async def test_definitions_and_references(edit):
    spec = edit(GRAPH + "node (1, 2, half")
    [place] = await spec.definitions("-> le|ft")
    assert place.start == spec.at("2, |left)")
    assert [spec.under(at) for at in await spec.references("(1, 3, |middle)")] == ["middle"] * 3
    assert len(await spec.references("|left,", declaration=False)) == 2

    spec.write(LOOP)
    assert [spec.under(at) for at in await spec.definitions("n|1")] == ['"n{k}"']
    assert [at.start for at in await spec.definitions("mod |d + 1}")] == [spec.at("param |d")]
    assert [at.start for at in await spec.definitions("n{|k}")] == [spec.at("for |k")]

    spec.write("dimension 3\nnode (1, 2, a) -> (2, 3, a), (1, 2, a)\nnode (2, 3, a) -> a, a")
    assert [at.start.line for at in await spec.definitions("-> (2, 3, |a")] == [2]


@pytest.mark.parametrize(
    "text, place, name, wanted",
    [
        (GRAPH, "|middle", "ω", GRAPH.replace("middle", "ω")),
        (GRAPH, "|middle", "a {b}", GRAPH.replace("middle", '"a {{b}}"')),
        (GRAPH, '"right| side"', "right", GRAPH.replace('"right side"', "right")),
        (LOOP, "n|1", "m", LOOP.replace("n1", "m1").replace('"n', '"m')),
        (LOOP, "for |k", "j", LOOP.replace("k", "j")),
        (STATES, "-> |brun", "one", STATES.replace("brun", "one")),
        (STATES, "x[2], |top", "rest", STATES.replace("top", "rest", 2)),
        (FORK, "node |b", "c", FORK.replace("b", "c")),
        (NAKADA, "<= |alpha", "α", NAKADA.replace("alpha", "α")),
        (LIST, "when |y", "z", LIST.replace("y", "z")),
        (LIST, "y_|j", "m", LIST.replace("j", "m")),
        (SPELT, ", |x_1", "y", "coordinates x_0, y\ndomain x₀ <= y\nstep sort(x0, y - x_0)\n"),
        (SWAP, "chart |x", "t", "chart t, y\ndomain t ∈ [0, 1], y ∈ [0, 1]\nstep (x₂, t)\n"),
        (
            "coordinates y[1..2]\nstep (y₂, y_{1})",
            "|y[",
            "z",
            "coordinates z[1..2]\nstep (z₂, z_{1})",
        ),
        (
            'chart x₁\ndomain x1 ∈ [0, 1]\nstep frac(1 / x_1)\nexpect density "1 / (1 + x₁)"',
            "chart |x₁",
            "t",
            'chart t\ndomain t ∈ [0, 1]\nstep frac(1 / t)\nexpect density "1 / (1 + t)"',
        ),
        (TOML, '"|b"', "c", TOML.replace('"b"', '"c"').replace("'b'", '"c"')),
        (TOML, "\n|d = 2", "δ", TOML.replace('"d"', '"δ"').replace("\nd =", '\n"δ" =')),
        (
            "param k = 2\ndimension k\nstep (x[k] for k in 1..k - 1, x_k)\ncheck k in 2..3",
            "param |k",
            "d",
            "param d = 2\ndimension d\nstep (x[k] for k in 1..d - 1, x_d)\ncheck d in 2..3",
        ),
    ],
)
async def test_renaming_keeps_the_algorithm(edit, text, place, name, wanted):
    spec = edit(text, "a.toml" if text is TOML else "a.mcf")
    codes = await spec.codes()
    await spec.rename(place, name)
    assert spec.text == wanted
    assert await spec.codes() == codes and "verdict" in codes


@pytest.mark.parametrize(
    "text, place, name, reason",
    [
        (GRAPH, "|middle", "left", "already stands"),
        (GRAPH, "|middle", "", "cannot stand"),
        (GRAPH + "node (1, 2, a) -> middle", "|middle", "m", "syntax errors"),
        (GRAPH, "dimen|sion", "m", "no name here"),
        (LOOP, "|start", "n2", "already stands"),
        (LOOP, "param |d", "k", "already stands"),
        (LOOP, "param |d", "for", "cannot stand"),
        (LOOP, "param |d", "a b", "cannot stand"),
        ("coordinates a_1, a_2\nstep (a_k for k in (2, 1))", "|a_1", "b", "would change"),
        ("param a = 1\nparam b = 2\ndimension 2\nstep x", "param |a", "b", "already stands"),
        ("param d = 2\ndimension d\nstep x", "param |d", "x", "already stands"),
    ],
)
async def test_a_renaming_that_would_change_the_spec_is_refused(edit, text, place, name, reason):
    with pytest.raises(JsonRpcException, match=reason):
        await edit(text).rename(place, name)


async def test_hover(edit):
    spec = edit(GRAPH + "expect loop holds")
    assert "stays at its node" in await spec.hover("lo|op")
    assert "holds: " in await spec.hover("lo|op")
    for place in ["-> mid|dle", "no|de (1, 3"]:
        assert (await spec.hover(place)).splitlines()[1:4] == [
            "(1, 3, middle) has 2 predecessors",
            "  (1, 2, left), when 1 beats 2",
            "  (2, 3, right side), when 3 beats 2",
        ]
    assert await spec.hover("# le|ft") is None

    # Cassaigne's matrices, as Cassaigne, Labbé and Leroy give them.
    spec = edit((SPECS / "cassaigne.toml").read_text("utf-8"), "cassaigne.toml")
    assert "1  1  0\n0  0  1\n0  1  0\n" in await spec.hover("x[1] >|= x[3]")
    assert "0  1  0\n1  0  0\n0  1  1\n" in await spec.hover('step = "|(x[2]')

    spec = edit("dimension 2\ndomain sorted\nstep (x[2] mod x[1], x[1])", "gauss.mcf")
    gauss = await spec.hover("|step")
    assert "quotients up to 3" in gauss and all(f"0  1\n1  {a}\n" in gauss for a in (1, 2, 3))


async def test_hover_in_states_and_charts(edit):
    assert "brun has 1 predecessor\n  selmer, by the case on line 9\n" in await edit(STATES).hover(
        "|brun"
    )
    assert "b has 1 predecessor\n  a\n" in await edit(FORK, "fork.mcf").hover("no|de b")
    spec = edit(NAKADA, "nakada.mcf")
    assert "alpha = 7/10" in await spec.hover("|alpha")
    # t = ±1 / (a + t′).
    matrices = await spec.hover("|step")
    assert "0  1\n1  2\n" in matrices and " 0  -1\n 1   3\n" in matrices


async def test_a_density_follows_its_coordinates(edit):
    spec = edit('chart t\ndomain 0 <= t <= 1\nstep frac(1 / t)\nexpect density "1 / (2 + 2t)"')
    await spec.rename("chart |t", "u")
    assert (
        spec.text == 'chart u\ndomain 0 <= u <= 1\nstep frac(1 / u)\nexpect density "1 / (2 + 2u)"'
    )


async def test_a_name_stays_text_in_a_hover(edit):
    spec = edit('dimension 2\nnode (1, 2, "```\\n<b>") -> "```\\n<b>", "```\\n<b>"')
    lines = (await spec.hover("no|de")).splitlines()
    assert (lines[0], len(lines), lines[-1]) == ("````text", 5, "````")
