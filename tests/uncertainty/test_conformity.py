"""Expected values are closed forms for a normal result."""

import numpy as np
import pytest
from scipy.stats import norm

from bayes_trials.uncertainty.conformity import decide


def normal(mean, sd=0.05, size=20_000):
    return norm(mean, sd).ppf((np.arange(size) + 0.5) / size)


@pytest.mark.parametrize(
    ("mean", "verdict"),
    [
        (15.099, "exceeds"),
        (15.097, "insignificant"),
        (14.903, "insignificant"),
        (14.901, "falls_short"),
    ],
)
def test_the_verdict_turns_at_1_96_standard_deviations(mean, verdict):
    assert decide(normal(mean), 15.0).verdict == verdict


def test_probability_risks_and_smallest_shortfall():
    decision = decide(normal(15.05), 15.0)
    assert decision.probability_met == pytest.approx(0.8413, abs=1e-4)
    assert decision.buyers_risk == pytest.approx(0.1587, abs=1e-4)
    assert decision.builders_risk == pytest.approx(0.8413, abs=1e-4)
    assert decision.smallest_shortfall_shown == pytest.approx(0.098, abs=1e-4)
    assert decision.shortfall_surely_shown == pytest.approx((1.96 + 1.645) * 0.05, abs=1e-4)


def test_an_uncertain_guarantee_adds_in_squares():
    decision = decide(normal(14.9, sd=0.03), 15.0, guarantee_sd=0.04)
    assert decision.margin.sd == pytest.approx(0.05, abs=1e-5)
    assert decision.margin.upper == pytest.approx(-0.1 + 0.098, abs=1e-4)
    assert decision.probability_met == pytest.approx(norm.cdf(-2), abs=1e-4)
    assert decision.closed_form_limit == pytest.approx(0.1, abs=1e-4)


def test_a_trial_worse_than_the_contract_allows_concludes_nothing():
    assert decide(normal(14.0), 15.0, largest_half_width=0.09).verdict == "inconclusive"
    assert decide(normal(14.0), 15.0, largest_half_width=0.10).verdict == "falls_short"
