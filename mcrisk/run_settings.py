"""What a run is asked to do. It imports nothing heavy, so that mistakes here show at once."""

from dataclasses import dataclass
from numbers import Integral

from mcrisk.errors import Problems, suggest
from mcrisk.limits import MOST_JOBS, MOST_LIVES, MOST_SOBOL_BASE

ANALYSES = ("risk", "sobol", "tornado")
_RANGES = {
    "lives": (1, MOST_LIVES),
    "seed": (0, 2**64 - 1),
    "jobs": (1, MOST_JOBS),
    "sobol_base": (2, MOST_SOBOL_BASE),
}


@dataclass(frozen=True)
class RunSettings:
    """`jobs` is the number of cores, or None for all. It changes no result."""

    lives: int = 10_000
    seed: int = 0
    jobs: int | None = None
    analyses: tuple[str, ...] = ANALYSES
    sobol_base: int = 1024

    def __post_init__(self) -> None:
        with Problems() as problems:
            for name, (least, most) in _RANGES.items():
                value = getattr(self, name)
                if name == "jobs" and value is None:
                    continue
                if not isinstance(value, Integral) or not least <= int(value) <= most:
                    flag = f"--{name.replace('_', '-')}"
                    problems.add(
                        f"{flag}: must be a whole number from {least} to {most:,}, not {value}."
                    )
                else:
                    object.__setattr__(self, name, int(value))
            if not self.analyses:
                problems.add(f"--analyses: name at least one of {', '.join(ANALYSES)}.")
            for name in self.analyses:
                if name not in ANALYSES:
                    problems.add(f"--analyses: there is no '{name}'. {suggest(name, ANALYSES)}")
