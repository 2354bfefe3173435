"""The seed of every random step."""

from bayes_trials.records.faults import Fault, InputError

#: Fixed, so that two parties who run the same files see the same verdict.
DEFAULT_SEED = 15016


def check_seed(seed: int) -> None:
    """Refuse a seed that the random number generators cannot take."""
    if seed < 0:
        raise InputError(Fault("", "seed", f"A seed cannot be {seed}.", "Give 0 or more."))
