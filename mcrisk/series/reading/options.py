"""What a user can say about a file, where the file does not say it itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from mcrisk.arguments import argument

Kind: TypeAlias = Literal["wind", "load", "solar", "price", "hydrogen"]

_TABLES = {"wind": "weather", "load": "load", "solar": "solar"}


@dataclass(frozen=True)
class ReadOptions:
    """The keys that steer reading, in the table that names a file. None: as the file says."""

    kind: Kind
    column: str | None = None
    unit: str | None = None
    timezone: str | None = None
    day_first: bool | None = None
    decimal: str | None = None
    station: str | None = None
    sheet: str | None = None
    step_minutes: int | None = None
    max_gap_hours: int | None = None
    height_m: float | None = None
    shear_height_m: float | None = None
    at: Sequence[float] | None = None
    stuck_hours: int = 24
    file_kw: float | None = None
    has_nights: bool = True  # of an output, which is then that of solar panels
    table: str | None = None  # its path in the study, if not the usual one. Empty for none
    currency: str | None = None  # the study's, in which prices are wanted
    exchange_rate: float | None = None
    outside_study: bool = False

    def key(self, name: str) -> str:
        """What the user calls a key, for a message."""
        path = name if self.table == "" else f"{self.table or _TABLES[self.kind]}.{name}"
        return f"{argument(name)} ({path} in a study)" if self.outside_study else path
