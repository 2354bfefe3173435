import contextlib
import random
from typing import Literal

import pytest
from pydantic import Field, model_validator

from bayes_trials.records.casefile import Section, read_case_file
from bayes_trials.records.faults import InputError
from bayes_trials.records.sources import Source


class Contract(Section):
    speed_kn: float = Field(gt=0, le=60, description="The guaranteed speed")
    margin: float | Literal["none"] = "none"


class Ship(Section):
    lpp_m: float = 100
    breadth_m: float = 20
    waves: Literal["stawave1", "stawave2"] = "stawave1"

    @model_validator(mode="after")
    def _slender(self):
        if self.breadth_m > self.lpp_m:
            raise ValueError("The breadth exceeds the length.")
        return self


class Case(Section):
    format: Literal[1] = 1
    runs: str = "runs.csv"
    contract: Contract
    ship: Ship | None = None
    uncertainty: dict[str, float] = Field(default_factory=dict)


GOOD = "[contract]\nspeed_kn = 14\n"


def read(text):
    return read_case_file(Source("trial.toml", text.encode()), Case)


def test_a_good_file():
    case = read("\ufeffruns = 'data\\runs.csv'\r\n" + GOOD + "[uncertainty]\ntorque = 1\n")
    assert (case.runs, case.contract.speed_kn) == ("data\\runs.csv", 14.0)
    assert (case.ship, case.uncertainty) == (None, {"torque": 1.0})


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("[contract]\nspeed_kn = 14,4", "line 2", "decimal point"),
        ("[contract]\nspeed_kn = 14 kn", "line 2", "number alone"),
        ("[contract]\nspeed_kn =", "line 2", "Give the key a value"),
        ('runs = "C:\\Users\\a.csv"', "line 1", "forward slashes"),
        ('runs = "data\\runs.csv"', "line 1", "forward slashes"),
        ("runs = runs.csv", "line 1", "quotation marks"),
        (GOOD + "speed_kn = 15\n", "line 3", "repeats"),
        ("", "section [contract]", "missing"),
        ("[contract]", "key contract.speed_kn", "The guaranteed speed"),
        ("[contrat]\nspeed_kn = 14", "section [contrat]", "Did you mean [contract]?"),
        ("[contract]\nsped_kn = 14", "key contract.sped_kn", "Did you mean speed_kn?"),
        ("[contract]\nspeed_ms = 7", "key contract.speed_ms", "speed_kn? Give the value in"),
        (GOOD + "lpp_m = 200", "key contract.lpp_m", "belongs under [ship]"),
        (GOOD + "runs = 'a.csv'", "key contract.runs", "before any section"),
        (GOOD + "colour = 1", "key contract.colour", "speed_kn, margin"),
        ('[contract]\nspeed_kn = "14.4"', "key contract.speed_kn", "must be a number"),
        ("[contract]\nspeed_kn = true", "key contract.speed_kn", "true is not allowed"),
        (GOOD + "[ship]\nlpp_m = nan", "key ship.lpp_m", "finite"),
        ("[contract]\nspeed_kn = 144", "key contract.speed_kn", "144 is out of range"),
        ("[contract]\nspeed_kn = 0", "key contract.speed_kn", "more than 0."),
        (GOOD + "margin = 'x'", "key contract.margin", 'or "none"'),
        (GOOD + "[ship]\nwaves = 'x'", "key ship.waves", '"stawave1" or "stawave2"'),
        (GOOD + "[ship]\nlpp_m = 2", "section [ship]", ": The breadth exceeds the length."),
        (GOOD + "[uncertainty]\ntorque = '1'", "key uncertainty.torque", "must be a number"),
        ("contract = 1", "key contract", "must be a section"),
    ],
)
def test_each_mistake_gives_one_plain_fault(text, place, words):
    with pytest.raises(InputError) as caught:
        read(text)
    (fault,) = caught.value.faults
    assert (fault.file, fault.place) == ("trial.toml", place)
    assert words in str(fault)


def test_all_faults_come_together():
    with pytest.raises(InputError) as caught:
        read("format = 2\n[contract]\nspeed_kn = -1\n[ship]\nlength = 1")
    assert len(caught.value.faults) == 3


def test_mangled_files_raise_only_input_errors():
    rng, original = random.Random(0), 'runs = "a.csv"\n' + GOOD + "[ship]\nlpp_m = 225.0\n"
    for _ in range(1000):
        at = rng.randrange(len(original))
        with contextlib.suppress(InputError):
            read(original[:at] + rng.choice("\n\"'\\[]{=.,# x") + original[at + rng.randrange(4) :])
