"""Compiles every LaTeX, TikZ and DOT output, with only the packages that the output names.

Needs pdflatex with TikZ, pdftotext and Graphviz. Build the binary with `cargo build` first.
"""

import json
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

BINARY = Path(__file__).parents[2] / "target" / "debug" / "mcfc"

NAMES = {
    "greek": ["αβ", "Ωμέγα₁²", "ΑΒΟς"],
    "accented": ["Poincaré", "Erdős–Łoś ß", "e\u0301 ą þ «"],
    "foreign": ["жук", "连分数", "🙂 ∰ \u0301"],
    "hostile": ["}\\input{x}%$&#_", '^^M\\end{document}~"--', "]\n\u202e\\\\[*<|>%\u0301"],
    "long": ["W" * 200, "word " * 40 + "end", "连" * 100],
}


def write_specs(folder: Path) -> None:
    """For each kind of names, the Rauzy class of (3 2 1) with its nodes so named."""
    for kind, names in NAMES.items():
        quoted = [json.dumps(name, ensure_ascii=False) for name in names]
        a, b, c = (name.replace("{", "{{").replace("}", "}}") for name in quoted)
        (folder / f"{kind}.mcf").write_text(
            f"algorithm {quoted[1]}\ndimension 3\n"
            f"node (1, 3, {a}) -> {b} relabel (1, 3, 2), {c}\n"
            f"node (1, 3, {b}) -> {a} relabel (1, 3, 2), {b}\n"
            f"node (2, 3, {c}) -> {c}, {a}\n"
        )
    (folder / "class.mcf").write_text("param d = 4\nrauzy (reverse(1..d))\n")


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    write_specs(tmp_path)
    return tmp_path


def run(folder: Path, *command: str | Path, given: str = "") -> str:
    done = subprocess.run(
        command, cwd=folder, input=given, capture_output=True, text=True, errors="replace"
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done.stdout


def typeset(folder: Path, call: str) -> str:
    """The text of the PDF. Nothing may stick out of the page, and no character may be missing."""
    source = run(folder, BINARY, *call.split())
    assert "\\begin" in source, source
    packages = re.findall(r"^%.*[Nn]eeds (\\usepackage\{\w+\})", source, re.MULTILINE)
    (folder / "output.tex").write_text(source)
    (folder / "paper.tex").write_text(
        f"\\documentclass{{article}}{''.join(packages)}\n"
        "\\begin{document}\n\\input{output}\n\\end{document}\n"
    )
    run(folder, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex")
    log = (folder / "paper.log").read_text(errors="replace")
    assert not re.findall(r"Overfull.*|Missing character.*", log)
    return run(folder, "pdftotext", "paper.pdf", "-")


@pytest.mark.parametrize(
    "call",
    [
        "graph euclid",
        "graph selmer",
        "graph selmer --own",
        "graph selmer --labelled --set d=5",
        "graph class.mcf --set d=9",
        "draw rauzy-4321 graph",
        "draw selmer graph --labelled --set d=5 --max-nodes 400",
        "draw class.mcf graph --set d=12",
        "draw euclid cylinders",
        "draw jacobi-perron cylinders",
        "draw arnoux-rauzy cylinders",
        "draw euclid measure --steps 1e6",
        "draw class.mcf measure --set d=5 --coordinates 1,2 --steps 1e6",
        "draw brun lyapunov --steps 1e6",
        "draw brun lyapunov --steps 1e6 --set d=8",
        "draw brun balance",
        "draw fully-subtractive limits",
    ],
)
def test_a_picture_fits_on_a_page(folder: Path, call: str) -> None:
    assert typeset(folder, f"{call} --format tikz").count("\f") == 1


@pytest.mark.parametrize(
    "call",
    [
        "density cassaigne",
        "density brun --set d=7",
        "density rauzy-4321",
        "density class.mcf --set d=6",
        "table brun selmer euclid arnoux-rauzy-poincare --steps 1e5",
    ],
)
def test_formulas_and_tables_fit_on_their_pages(folder: Path, call: str) -> None:
    assert typeset(folder, f"{call} --format latex").strip()


@pytest.mark.parametrize("kind", NAMES)
@pytest.mark.parametrize(
    "call",
    [
        "graph {} --format tikz",
        "draw {} graph --format tikz",
        "draw {} cylinders --depth 2 --format tikz",
        "density {} --format latex",
        "table {} --steps 1e5 --format latex",
    ],
)
def test_any_name_compiles(folder: Path, call: str, kind: str) -> None:
    text = typeset(folder, call.format(f"{kind}.mcf"))
    shown = {"greek": "γ", "accented": "Erd", "foreign": "U+", "hostile": "end{", "long": "word"}
    assert shown[kind] in text


def test_a_document_can_point_at_a_node(folder: Path) -> None:
    picture = run(folder, BINARY, "graph", "rauzy-321", "--format", "tikz")
    end = "\\end{tikzpicture}"
    picture = picture.replace(end, "\\draw (n1) -- (n3.north);" + end)
    (folder / "paper.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{tikz}}\\begin{{document}}\n{picture}"
        "\\end{document}\n"
    )
    run(folder, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex")


@pytest.mark.parametrize(
    ("call", "nodes"),
    [(f"{kind}.mcf", 3) for kind in NAMES]
    + [("selmer --own", 1), ("selmer --labelled --set d=5", 120)],
)
def test_graphviz_draws_each_node_with_its_name(folder: Path, call: str, nodes: int) -> None:
    source = run(folder, BINARY, "graph", *call.split(), "--format", "dot")
    drawing = ElementTree.fromstring(run(folder, "dot", "-Tsvg", given=source))
    drawn = drawing.findall(".//*[@class='node']/{*}text")
    assert len(drawn) == nodes
    for name in NAMES.get(call.removesuffix(".mcf"), [])[:2]:
        # Graphviz writes some spaces as unbreakable ones.
        assert any(name in (text.text or "").replace("\xa0", " ") for text in drawn)
