"""A wind climate: the few hundred numbers from which years of hourly wind are generated."""

import json
import re
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from mcrisk.errors import InputError, located
from mcrisk.files import read_bytes

BUNDLED = {file.stem: file for file in (Path(__file__).parent / "climates").glob("*.json")}


class Climate(BaseModel):
    """Each hour has a score, which its month's quantiles turn into a speed.

    The score is a standard normal mix of fast weather, an autoregression, and slow weather, an
    AR(1). Below 0 it also flickers, since light wind is less steady than strong.

    Attributes:
        source: the record that it was fitted to, with its credit.
        quantiles_ms: for each month from January, the speed at each of `scores`.
        slow_share: for each month, the share of the score's variance that is slow.
        fast_coefficients: of the fast autoregression, from a lag of one hour up.
        flicker: the standard deviation of the logarithm of a factor on each score below 0, which
            lasts a few hours. Format 1 has none.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    format: Literal[1, 2] = 1
    source: str
    height_m: float = Field(gt=0)
    record_years: int = Field(ge=1)
    scores: list[float] = Field(min_length=2)
    quantiles_ms: list[list[Annotated[float, Field(ge=0)]]] = Field(min_length=12, max_length=12)
    slow_share: list[Annotated[float, Field(ge=0, le=1)]] = Field(min_length=12, max_length=12)
    slow_hours: float = Field(gt=0, le=1000)
    fast_coefficients: list[float] = Field(min_length=1)
    flicker: float = Field(0.0, ge=0, le=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.flicker and self.format == 1:
            raise ValueError("flicker needs format 2")
        if np.any(np.diff(self.scores) <= 0):
            raise ValueError("scores must rise")
        for month in self.quantiles_ms:
            if len(month) != len(self.scores) or np.any(np.diff(month) < 0):
                raise ValueError("each month needs one speed for each score, and they must rise")
        if np.any(np.abs(np.roots([1.0, *np.negative(self.fast_coefficients)])) >= 1):
            raise ValueError("fast_coefficients must give a process that does not grow")
        return self

    def as_text(self) -> str:
        """JSON, with each list of numbers on a line of its own."""
        content = self.model_dump(exclude={"flicker"} if self.format == 1 else None)
        text = json.dumps(content, indent=1, ensure_ascii=False)
        return (
            re.sub(r"\[\n[-\d\s.,e]+\]", lambda match: json.dumps(json.loads(match[0])), text)
            + "\n"
        )


def read_climate(file: Path) -> Climate:
    with located(str(file)):
        try:
            return Climate.model_validate_json(read_bytes(file))
        except ValidationError as error:
            first = error.errors()[0]
            place = "".join(f"{part}: " for part in first["loc"][:1])
            raise InputError(
                f"is not a climate ({place}{first['msg']}). Make one with 'mcrisk fit-climate'."
            ) from None
