"""What an option had in 0.1.0, before components had names. Programs may still read it."""

from collections.abc import Mapping
from typing import Any

from mcrisk.components.component import Component


class FirstReleaseAttributes:
    base: Mapping[str, float]
    components: Mapping[str, Component]
    drawn: frozenset[str]

    @property
    def built(self) -> frozenset[str]:
        return frozenset(self.components)

    @property
    def curve(self) -> Any:
        return getattr(self.components.get("wind"), "data", None)

    @property
    def solar(self) -> Any:
        return getattr(self.components.get("solar"), "data", None)

    @property
    def has_deliveries(self) -> bool:
        return self.base["hydrogen_delivery.enabled"] == 1

    @property
    def needs_oxygen(self) -> bool:
        return self.base["fish.count"] > 0 or "fish.count" in self.drawn
