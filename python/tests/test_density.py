"""Densities of a map with several invariant components."""

import math

import pytest

import mcfc

HALVES = "chart x\ndomain -1 <= x <= 1\nwhen x > 0 step frac(1 / x)\nstep "


def test_each_component_has_its_own_density() -> None:
    density = mcfc.parse(HALVES + "-frac(-2 / x)").density()
    assert density.unique is False
    assert density.entropy is None
    texts = [component.parts[0].text for component in density.components]
    right, left = texts.index("1 / (x + 1)"), texts.index("1 / (2 - x)")
    # Twice Lévy's constant.
    assert density.components[right].entropy.value == pytest.approx(math.pi**2 / math.log(64))
    assert density([[-0.5]], component=left) == pytest.approx([0.4])


def test_a_component_without_a_density_cannot_be_evaluated() -> None:
    density = mcfc.parse(HALVES + "-1 - x").density()
    [missing] = [k for k, component in enumerate(density.components) if component.reason]
    with pytest.raises(mcfc.NoResult):
        density([[-0.5]], component=missing)
