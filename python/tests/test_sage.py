"""Sage's numbers. The expected values are Sage's own, from its exact arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import pytest
import sage.all as sage
import sympy
from sage.all import AA, QQ, RR, SR, ZZ, NumberField, QQbar, QuadraticField

import mcfc

EUCLID, GAUSS = mcfc.load("euclid"), mcfc.load("gauss")
X = sage.polygen(QQ)


def generator(polynomial: Any, name: str, near: float | None = None) -> Any:
    return NumberField(polynomial, name, embedding=near and RR(near)).gen()


def digits(x: Any) -> list[Any]:
    return [point.digits[0] for point in GAUSS.run(x, steps=40).orbit[:-1]]


def expansion(x: Any) -> list[Any]:
    """The first 40 digits of a number between 0 and 1, by interval arithmetic."""
    x, found = sage.RealIntervalField(20_000)(x), []
    for _ in range(40):
        found.append((1 / x).unique_floor())
        x = 1 / x - found[-1]
    return found


def test_sage_numbers_come_back_as_sage_numbers() -> None:
    x = EUCLID.step(sage.vector([QQ("1/3"), 2**80])).x
    assert x == (QQ("1/3"), 2**80 - QQ("1/3")) and x[1].parent() is QQ
    golden = EUCLID.run([ZZ(1), (1 + sage.sqrt(5)) / 2], steps=RR(10))
    assert sage.matrix(golden.matrix.tolist()) == sage.matrix([[34, 55], [55, 89]])
    assert mcfc.load("brun", d=ZZ(4)).dimension == 4
    assert GAUSS.step(QQ("2/5")).x == GAUSS.step(RR(0.4)).x == (QQ("1/2"),)


@pytest.mark.parametrize("ring", [ZZ, QQ, RR, sage.RDF, SR, AA, QQbar, QuadraticField(5, "e")])
def test_a_vector_is_a_point(ring: Any) -> None:
    for sparse in (False, True):
        assert EUCLID.step(sage.vector(ring, [12, 18], sparse=sparse)).x == (12, 6)


def test_other_systems_have_vectors_too() -> None:
    assert EUCLID.step(sympy.Matrix([12, sympy.Rational(37, 2)])).x == (12, Fraction(13, 2))
    assert EUCLID.step(sage.pari([12, 18])).x == (12, 6)


ALGEBRAIC: dict[str, Callable[[], Any]] = {
    "a generator called e": lambda: generator(X**3 - 2, "e", 1.26) - 1,
    "a generator called phi": lambda: generator(X**3 - X - 1, "phi", 1.32) - 1,
    "a generator called pi": lambda: QuadraticField(7, "pi").gen() - 2,
    "a generator called x": lambda: 1 / QuadraticField(7, "x").gen(),
    "a negative root": lambda: generator(X**2 - 7, "sqrt7", -2.6) + 3,
    "the middle root": lambda: generator(X**3 - 3 * X + 1, "a", 0.35),
    "no algebraic integer": lambda: generator(7 * X**3 + X / 3 - 1, "a", 0.5),
    "in an order": lambda: (K := QuadraticField(13)).maximal_order()(K.gen() - 3),
    "real in a complex field": lambda: (z := sage.CyclotomicField(7).gen()) + 1 / z - 1,
    "universal cyclotomic": lambda: sage.E(5) + sage.E(5) ** 4,
    "AA": lambda: AA(2).sqrt() + AA(3).sqrt() - 3,
    "QQbar": lambda: QQbar.zeta(9) + 1 / QQbar.zeta(9) - 1,
    "two roots very close": lambda: (X**5 - 2 * (10**6 * X - 1) ** 2).roots(AA)[1][0],
    "a long denominator": lambda: AA(2).nth_root(3) - 1 + QQ(1) / 10**5000,
    "a long quadratic": lambda: AA(10**200 + 7).sqrt() - 10**100,
    "a long cubic": lambda: (X**3 + 3**200 * X - 2**315).roots(AA)[0][0],
    "degree 24": lambda: generator(X**24 - X - 1, "a", 1.03) - 1,
    "in a symbolic expression": lambda: sage.sin(SR(AA(2).sqrt()) + 1) ** 3 * sage.pi / 4,
}


@pytest.mark.parametrize("name", ALGEBRAIC)
def test_an_algebraic_number_is_read_by_its_value(name: str) -> None:
    x = ALGEBRAIC[name]()
    expected = expansion(x if x.parent() is SR else AA(x))
    assert digits(x) == digits([x]) == expected


def test_coordinates_from_one_field_give_ties_and_periods() -> None:
    a = generator(X**3 - 2, "e", 1.26)
    for start in (sage.vector([1, a, a**2]), [1, AA(2).nth_root(3), AA(4).nth_root(3)]):
        period = mcfc.load("jacobi-perron").run(start, steps=9).period
        assert (period.start, period.length) == (2, 1)
    b = generator(X**7 - X - 1, "b", 1.1)
    assert EUCLID.run([2 * (b**5 + b), 3 * (b**5 + b)]).stop == "zero"


def test_many_coordinates_of_a_high_degree() -> None:
    a = generator(X**10 - X - 1, "a", 1.08)
    start = [(2 + a) ** (k + 9) for k in range(10)]
    run = mcfc.load("jacobi-perron", d=10).run(start, steps=1)
    assert run.orbit[0].digits == [AA(x / start[0]).floor() for x in start[1:]]


def test_a_rational_algebraic_number_is_a_rational() -> None:
    root, unembedded = AA(2).sqrt(), generator(X**2 - 2, "e")
    for two in (root * root, QQbar(root) ** 2, unembedded**2, SR(root) * root):
        assert mcfc.load("nakada", alpha=two / 3).params == {"alpha": Fraction(2, 3)}
        assert mcfc.load("brun", d=2 * two).dimension == 4
        assert GAUSS.step(two / 5).x == (QQ("1/2"),)
    with pytest.raises(mcfc.ArgumentError, match="integer or a fraction"):
        mcfc.load("nakada", alpha=root - 1)


@pytest.mark.parametrize(
    "number, complaint",
    [
        (lambda: generator(X**2 - 2, "e") / 3, "no real embedding"),
        (lambda: generator(X**2 - X - 1, "phi") - 1, "no real embedding"),
        (lambda: QuadraticField(-1, "e").gen() / 3, "complex"),
        (lambda: QQbar(-2).sqrt(), "complex"),
        (lambda: NumberField(X**2 - 2, "e", embedding=sage.Qp(7)(2).sqrt()).gen(), "embedding"),
        (lambda: SR.var("phi") - 1, "the variable phi"),
        (lambda: QQ["e"].quotient(X**2 - 2, "e").gen() / 3, "not a real number"),
        (lambda: AA(2).nth_root(25) - 1, "degree 25"),
    ],
)
def test_what_is_no_real_number_is_refused(number: Callable[[], Any], complaint: str) -> None:
    with pytest.raises(mcfc.ArgumentError, match=complaint):
        GAUSS.run([number()])


def test_compiled_python_is_exact_on_the_boundary_of_a_chart() -> None:
    from sage.repl.preparse import preparse_file

    square = "chart x, y\ndomain 0 <= x <= 1, 0 <= y <= 1\n"
    golden = (AA(5).sqrt() - 1) / 2
    for step, x, image in [
        ("(y, frac(2x))", [0, QQ("2/3")], [QQ("2/3"), 0]),
        ("(1 / (1 + x), y / (1 + x))", [QQ("1/2"), 0], [QQ("2/3"), 0]),
        ("(frac(x / y), frac(1 / y))", [0, golden], [0, golden]),
    ]:
        source = mcfc.parse(f"{square}step {step}").compile()
        for text in (source, preparse_file(source)):
            code = dict(vars(sage))
            exec(text, code)
            assert code["step"](x) == image
