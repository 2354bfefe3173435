"""Validated data in SI units, which can be stored as JSON and read back exactly."""

from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, PlainSerializer, PlainValidator

#: One number for each row of a table.
Series = Annotated[
    np.ndarray,
    PlainValidator(lambda values: np.array(values, dtype=float)),
    PlainSerializer(lambda values: values.tolist()),
]


class Record(BaseModel):
    """The base of all records. A field added later needs a default, so that old files still open."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
