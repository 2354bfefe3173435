import math

import pytest

from bayes_trials.inference.priors import override, read_card
from bayes_trials.physics.constants import KNOT


def test_every_default_has_a_source_and_is_described_on_the_card(root):
    card = (root / "models" / "trial.md").read_text(encoding="utf-8")
    for prior in read_card("trial").values():
        assert len(prior.source) > 20
        assert prior.name in card


def test_the_three_forms_in_si():
    card = read_card("trial")
    assert card["torque"].value(2.0) == pytest.approx(math.exp(0.025))
    assert card["wind_direction"].value(-1.0) == pytest.approx(math.radians(-5))
    assert card["speed_scatter"].value(1.0) == pytest.approx(0.025 * KNOT * math.exp(0.6))


def test_a_circumstance_amends_only_its_own_entries():
    plain, amended = read_card("trial"), read_card("trial", ["no_tank"])
    assert {name for name in plain if plain[name] != amended[name]} == {
        "curve_slope",
        "curve_curvature",
    }


def test_an_override_is_in_the_users_units_and_says_where_it_came_from():
    prior = override(
        read_card("trial")["torque"],
        expected={"torque_percent": 2},
        uncertainty={"torque_percent": 0.5},
    )
    assert prior.value(1.0) == pytest.approx(1.02 * math.exp(0.005))
    assert "case file" in prior.source
