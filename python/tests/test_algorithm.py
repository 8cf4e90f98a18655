"""Loading, checking, running, measuring and drawing."""

from __future__ import annotations

import doctest
import json
import math
import pickle
import subprocess
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pytest

import mcfc

EUCLID = mcfc.load("euclid")
SWAP = "dimension 2\nstep (x[2], x[1] + n * x[2])"


def test_the_docstrings_are_true() -> None:
    failed, tried = doctest.testmod(mcfc)
    assert failed == 0 and tried > 0


def test_the_whole_catalog_loads() -> None:
    assert mcfc.catalog().keys() >= {"brun", "euclid", "selmer"}
    assert all(mcfc.load(name).dimension >= 2 for name in mcfc.catalog())
    assert mcfc.load("brun", d=np.int64(5)).params == {"d": 5}


def test_a_review_reads_as_the_json_of_the_command() -> None:
    command = [sys.executable, "-m", "mcfc", "check", "selmer", "--format", "json"]
    printed = json.loads(subprocess.check_output(command))["specs"][0]
    review = mcfc.load("selmer").check()
    assert review.to_dict()["properties"] == printed["properties"]
    assert review.passes and review.properties["ergodic"].status == "holds"
    assert review.properties["no_isolated_set"].status == "fails"
    assert list(EUCLID.check("loop").properties) == ["loop"]


def test_an_error_carries_its_diagnostic() -> None:
    with pytest.raises(mcfc.SpecError) as caught:
        mcfc.parse("dimension 2\nnode (1, 2, start) -> start, strat\n")
    error = pickle.loads(pickle.dumps(caught.value))
    assert "node (1, 2, start) -> start, strat" in str(error) and "^^^^^" in str(error)
    assert (error.diagnostics[0].line, error.diagnostics[0].column) == (2, 30)


def test_parse_tells_the_syntaxes_apart(tmp_path: Path) -> None:
    for name in mcfc.catalog():
        assert mcfc.parse(mcfc.load(name).text).dimension == mcfc.load(name).dimension
    (tmp_path / "mine.toml").write_text(EUCLID.text, "utf-8")
    assert mcfc.load(tmp_path / "mine.toml").nodes == 1


def test_a_graph_from_lists_keeps_any_name() -> None:
    odd = 'a "{k}" \\ #\n→'
    graph = mcfc.graph([(1, 2, odd, odd, (2, 3, 7)), [2, 3, 7, 7, odd]], name=odd)
    assert (graph.name, graph.dimension, graph.step([2, 1, 1]).node) == (odd, 3, odd)
    turning = mcfc.graph([(1, 2, "a", "a", "a", None, [2, 3, 1])], 3)
    assert turning.step([1, 5, 9]).x == (4, 9, 1)
    with pytest.raises(mcfc.SpecError, match="lost"):
        mcfc.graph([(1, 2, "a", "a", "lost")])


def test_a_step_names_its_node_so_that_the_next_can_follow() -> None:
    twins = mcfc.graph([(1, 2, "a", (2, 3, "a"), (2, 3, "a")), (2, 3, "a", *[(1, 2, "a")] * 2)])
    first = twins.step([5, 3, 1])
    assert twins.step(first.x, first.node).x == (2, 2, 1)


def test_numbers_stay_exact() -> None:
    huge = 10**5000 + 1
    assert EUCLID.step([huge, Fraction(1, 3)]).x == (huge - Fraction(1, 3), Fraction(1, 3))
    assert EUCLID.step([0.3, Decimal("0.1")]).x == (Fraction(1, 5), Fraction(1, 10))
    assert [type(x) for x in EUCLID.step(np.array([2**62, 1])).x] == [int, int]
    run = mcfc.load("brun").run([Fraction(1, 7), 3**70, 2**120], steps=60)
    assert run.x.shape == (61, 3) and run.stop == "steps"
    assert list(run.matrix @ run.x[-1]) == [Fraction(1, 7), 3**70, 2**120]
    assert run.measure == Fraction(1, math.prod(run.column_sums))
    assert pickle.loads(pickle.dumps(run)).orbit[-1].x == tuple(run.x[-1])


class Indexed:
    """A sequence with no `__iter__`."""

    def __getitem__(self, k: int) -> int:
        return (12, 18)[k]


@pytest.mark.parametrize(
    "x", [Indexed(), iter([12, 18]), range(12, 19, 6), b"\x0c\x12", "12,18", " 12 ,18", "012,+18"]
)
def test_any_sequence_is_a_point(x: Any) -> None:
    assert EUCLID.step(x).x == (12, 6)


def test_a_comma_is_doubtful_only_if_it_can_be_part_of_a_number() -> None:
    brun = mcfc.load("brun")
    assert brun.step("2,3, 10").x == (2, 3, 7)
    assert list(brun.run("0.5,1, 10", steps=1).x[1]) == [Fraction(1, 2), 1, 9]
    for algorithm, x in [(EUCLID, "0,5; 1,5"), (EUCLID, "1,500, 7"), (brun, "0,001, 7")]:
        with pytest.raises(mcfc.ArgumentError):
            algorithm.run(x)


def test_a_parameter_is_anything_that_stands_for_an_integer() -> None:
    class Four:
        def __index__(self) -> int:
            return 4

    for d in (Four(), 4.0, Decimal("4.0"), np.float32(4), "4"):
        assert mcfc.load("brun", d=d).dimension == 4
    assert mcfc.parse(f"param n = 1\n{SWAP}", n=2.0**62).params == {"n": 2**62}
    with pytest.raises(mcfc.ArgumentError, match="integer"):
        mcfc.load("brun", d=Decimal("4.00000000000000000001"))


def test_zero_is_a_point_of_a_chart_like_any_other() -> None:
    fibonacci = mcfc.parse("chart x, y\ndomain 0 <= x <= 1, 0 <= y <= 1\nstep (y, frac(x + y))")
    assert fibonacci.step([Fraction(1, 5), 0]).x == (0, Fraction(1, 5))
    run = fibonacci.run("1/5, 0", steps=30)
    assert (run.stop, run.period.length, run.measure) == ("steps", 20, None)


def test_a_real_start_gives_exact_approximations() -> None:
    run = EUCLID.run([1, "(1 + sqrt(5)) / 2"], steps=10)
    assert run.approximations[1].vector == (55, 89)
    assert run.x[0] == pytest.approx([1, (1 + math.sqrt(5)) / 2])


def test_exponents_are_arrays_with_error_bars() -> None:
    analysis = mcfc.load("rauzy-4321").analyze(steps=1e7, only="lyapunov", seed=3)
    ratios = analysis.lyapunov.ratios
    assert isinstance(ratios.value, np.ndarray) and ratios[1].value == ratios.value[1]
    assert np.all(abs(ratios.value - [1, 1 / 3, -1 / 3, -1]) <= 5 * ratios.stderr + 1e-9)
    assert 0 < ratios[1].stderr < 0.01


def test_a_density_can_be_evaluated_and_tested() -> None:
    cassaigne = mcfc.load("cassaigne")
    density = cassaigne.density()
    values = density([[1, 2, 4], [3, 1, 1]])
    assert values[0] / values[1] == pytest.approx((4 * 2 * 5) / (3 * 6 * 7))
    assert density._repr_latex_().startswith("\\begin{align*}")
    assert cassaigne.test_density(density.parts[0].text).passes
    assert not cassaigne.test_density("1/prod(x)").passes


def test_pictures_display_and_save(tmp_path: Path) -> None:
    picture = mcfc.load("cassaigne").draw("cylinders", depth=2)
    assert ElementTree.fromstring(picture._repr_svg_()).tag.endswith("svg")
    for name, start in [("a.png", b"\x89PNG"), ("a.svg", b"<svg"), ("a.tex", b"tikzpicture")]:
        picture.save(tmp_path / name)
        assert start in (tmp_path / name).read_bytes()


def test_a_report_is_written(tmp_path: Path) -> None:
    mcfc.load("cassaigne").report(tmp_path / "page.html", steps=1e6)
    assert "<h1>cassaigne</h1>" in (tmp_path / "page.html").read_text("utf-8")


def test_compiled_python_takes_the_same_step() -> None:
    code: dict[str, Any] = {}
    exec(mcfc.load("brun").compile("python"), code)
    assert tuple(code["step"]([2, 3, 10])) == (2, 3, 7)


@pytest.mark.parametrize(
    "call, error, complaint",
    [
        (lambda: mcfc.load("brunn"), mcfc.SpecError, "brun"),
        (lambda: mcfc.load("brun", e=3), mcfc.SpecError, "`e`"),
        (lambda: mcfc.load("brun", d=3.5), mcfc.ArgumentError, "integer"),
        (lambda: mcfc.graph([(1, 2, "a")]), mcfc.ArgumentError, "a node is"),
        (lambda: EUCLID.check("ergodik"), mcfc.ArgumentError, "ergodic"),
        (lambda: EUCLID.step([1, 0]), mcfc.NoResult, "zero"),
        (lambda: EUCLID.step([1, -1]), mcfc.ArgumentError, "negative"),
        (lambda: EUCLID.run([1, 2, 3]), mcfc.ArgumentError, "length"),
        (lambda: EUCLID.run([1, math.nan]), mcfc.ArgumentError, "nan"),
        (lambda: EUCLID.run([1, "1/0"]), mcfc.ArgumentError, "division by zero"),
        (lambda: EUCLID.analyze(steps=-1), mcfc.ArgumentError, "steps"),
        (lambda: EUCLID.analyze(threads=0), mcfc.ArgumentError, "threads"),
        (lambda: EUCLID.analyze_shard("1/2", stepz=5), mcfc.ArgumentError, "stepz"),
        (lambda: EUCLID.draw("cylinder"), mcfc.ArgumentError, "cylinders"),
        (lambda: mcfc.search(3, 99), mcfc.ArgumentError, "sample"),
    ],
)
def test_wrong_calls_raise(call: Callable[[], Any], error: type[Exception], complaint: str) -> None:
    with pytest.raises(error, match=complaint):
        call()


def test_a_chart_takes_fractions_and_gives_digits() -> None:
    nakada = pickle.loads(pickle.dumps(mcfc.load("nakada", alpha=0.41)))
    assert (nakada.params, nakada.coordinates) == ({"alpha": Fraction(41, 100)}, ["x"])
    assert nakada.step(Fraction(-2, 5)).x == (Fraction(-1, 2),)
    run = mcfc.load("gauss").run("sqrt(7) - 2", steps=8)
    assert [point.digits for point in run.orbit[:4]] == [[1], [1], [1], [4]]
    assert (run.period.length, list(run.period_polynomial)) == (4, [1, -16, 1])


def test_a_map_from_matrices() -> None:
    pair = np.array([[[1, 1, 0], [0, 0, 1], [0, 1, 0]], [[0, 1, 0], [1, 0, 0], [0, 1, 1]]])
    assert mcfc.matrices(pair).step([9, 4, 2]).x == mcfc.load("cassaigne").step([9, 4, 2]).x
    with pytest.raises(mcfc.SpecError, match="no matrix covers"):
        mcfc.matrices(pair[:1])
    with pytest.raises(mcfc.ArgumentError):
        mcfc.matrices(pair[0])
