import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from bayes_trials.physics.curves import LogCurve, speed_at_power


def test_a_power_law_is_kept_exactly_inside_and_beyond_the_points():
    speed = np.array([5.0, 6.0, 8.0])
    curve = LogCurve.through(speed, 7 * speed**3.4)
    wanted = np.array([2.0, 5.0, 5.5, 8.0, 20.0])
    log_power, exponent = curve.at(np.log(wanted))
    assert np.exp(log_power) == pytest.approx(7 * wanted**3.4)
    assert exponent == pytest.approx(3.4)


@pytest.mark.parametrize("seed", range(5))
def test_any_rising_table_agrees_with_scipy_and_can_be_inverted(seed):
    rng = np.random.default_rng(seed)
    speed, power = 5 + np.cumsum(rng.uniform(0.1, 1, 8)), np.cumsum(rng.lognormal(0, 1, 8))
    curve, spline = LogCurve.through(speed, power), PchipInterpolator(np.log(speed), np.log(power))
    inside = np.log(rng.uniform(speed[0], speed[-1], 50))
    assert curve.at(inside)[0] == pytest.approx(spline(inside))
    assert curve.at(inside)[1] == pytest.approx(spline(inside, 1))

    anywhere = rng.uniform(3, 15, 50)
    needed = np.exp(curve.at(np.log(anywhere))[0])
    assert speed_at_power(lambda x: curve.at(x)[0], needed, near=7) == pytest.approx(anywhere)
