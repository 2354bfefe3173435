import pytest

from bayes_trials.physics import waves
from bayes_trials.physics.constants import GRAVITY


def test_stawave1_as_printed_by_pyseatrials():
    resistance = waves.stawave1(height=2, breadth=20, bow_length=5)
    assert resistance * 9.81 / GRAVITY == pytest.approx(100650.6, abs=0.05)
