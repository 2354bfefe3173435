"""Angles, in radians."""

import numpy as np

from bayes_trials.physics.arrays import Values


def off_bow(angle: Values) -> Values:
    """Fold any angle onto 0 (ahead) to π (astern), port and starboard alike."""
    return np.abs((angle + np.pi) % (2 * np.pi) - np.pi)
