"""What can be taken away from an option, and the option without it."""

from dataclasses import replace
from typing import TypeAlias

from mcrisk.study.option import Option

# The names of components that are taken away together, in the order written.
Removal: TypeAlias = tuple[str, ...]


def removals_of(option: Option) -> list[Removal]:
    """Each component alone, and then each chain."""
    chains = [tuple(name for name in option.components if name in one) for one in _chains(option)]
    singles = [(name,) for name, part in option.components.items() if not part.kind.is_a_limit]
    return list(dict.fromkeys(filter(None, [*singles, *chains])))


def _chains(option: Option) -> list[set[str]]:
    """Those that make, hold and burn one carrier. One of them alone leaves the rest idle."""
    by_carrier: dict[str, set[str]] = {}
    for part in option.components.values():
        if part.kind.carrier:
            by_carrier.setdefault(part.kind.carrier, set()).add(part.name)
    converters = {part.name for part in option.of_role("converter")}
    stores = {part.name for part in option.of_role("store")}
    # A carrier that has only stores is a by-product of the converters.
    by_products = {name for names in by_carrier.values() if names <= stores for name in names}
    chains = list(by_carrier.values())
    for names in by_carrier.values():
        if names & converters:
            chains.append(names | by_products)
            if option.sells:  # the converters then have a use without the rest
                chains.append(names - converters)
    return chains


def without(option: Option, removal: Removal) -> Option:
    """As if their sizes were pinned at 0. Draws, costs and dispatch go by what is built."""
    sizes = {option.schema.size_path(name): 0.0 for name in removal}
    return replace(
        option,
        components={name: part for name, part in option.components.items() if name not in removal},
        base={**option.base, **sizes},
        drawn=option.drawn.difference(sizes),
        replaced=option.replaced.difference(sizes),
    )
