"""The methods by which a trial can be analysed."""

from typing import Literal

Method = Literal["bayes"]
