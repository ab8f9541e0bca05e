"""`[run]`: how many lives a study is run with, and how they are drawn."""

from dataclasses import dataclass
from typing import Literal

from mcrisk.keys import Table, key
from mcrisk.limits import MOST_LIVES, MOST_SOBOL_BASE
from mcrisk.run_settings import RunSettings

# Fewer would leave the standard errors rough, and more would leave each replicate few points.
REPLICATES = 16
SCRAMBLED_LIVES = 512  # of an analysis that runs lives again, where random ones take 1,000 or more


class RunTable(Table):
    """The study's own defaults for the flags of these names."""

    lives: int = key(
        int(RunSettings.lives),
        "",
        "For each option, in `run` and `break-even`",
        role="analysis",
        ge=1,
        le=MOST_LIVES,
    )
    seed: int = key(0, "", "The same seed gives the same results", role="analysis", ge=0, lt=2**63)
    sobol_base: int = key(
        int(RunSettings.sobol_base),
        "",
        "The Sobol indices take this × (factors + 2) lives",
        role="analysis",
        ge=2,
        le=MOST_SOBOL_BASE,
    )
    sampler: Literal["random", "sobol"] = key(
        "random",
        "",
        "`sobol` spreads the uncertain inputs evenly, and so needs fewer lives",
        role="analysis",
    )


@dataclass(frozen=True)
class Sampler:
    """How lives are drawn, which their standard errors must allow for.

    Attributes:
        dimensions: the factors that take a Sobol sequence's dimensions, in order. It has all that
            the study could draw, so that a scenario which fixes one leaves the others their draws.
        has_steps: whether an input takes only some values, or an event may happen.
    """

    name: str = "random"
    dimensions: tuple[str, ...] = ()
    has_steps: bool = False

    @property
    def is_scrambled(self) -> bool:
        """Life i is then a point of replicate i % `REPLICATES`."""
        return self.name == "sobol"


INDEPENDENT = Sampler()
