"""A plant as boxes and arrows: what gives power on the left, what takes it on the right."""

from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle

from mcrisk.analyses.featured import asked_or_subject
from mcrisk.analyses.means import Means
from mcrisk.analyses.results import Results
from mcrisk.components.base import DUMPED, EXPORTED, TAKEN
from mcrisk.components.component import Component
from mcrisk.presentation.components import size_in_words
from mcrisk.presentation.kinds import report_of
from mcrisk.presentation.names import capitalised, quoted_option
from mcrisk.presentation.numbers import Scale, rough
from mcrisk.presentation.plotting import FULL_LINE, axes_for, needed, public_plot, titled
from mcrisk.presentation.style import BLUE, GREEN, INK, MUTED, PALE_GREY, shaded, shortened

_MWH = Scale("MWh", 1e3)
_LEFT, _BUS, _RIGHT = 17.0, 50.0, 83.0  # centres, in percent of the width
_BOX_WIDTH, _BOX_HEIGHT, _BOX_LETTERS = 33.0, 0.76, 20
_ROUNDING_SHARE, _NEXT_TO_NOTHING = 1e-9, 5e-4  # of the load


@dataclass(frozen=True)
class _Box:
    title: str
    size: str
    colour: str
    gives_kwh: float = 0.0
    takes_kwh: float = 0.0
    carrier: str | None = None


@public_plot()
def plant(results: Results, option: str | None = None, ax: Axes | None = None) -> Axes:
    """A diagram of one option, with its sizes and its mean yearly flows of energy."""
    study, name = results.study, asked_or_subject(results, option)
    means, stores = Means(results, name), study.options[name].of_role("store")
    left, right = _boxes(means)
    rows = max(len(needed([*left, *right], "the option has no plant")) - len(right), len(right))
    height = rows + 1.3 * len(stores)
    ax = axes_for(ax, 0.56 * (height + 0.35))
    ax.set(xlim=(0, 100), ylim=(height - 0.5, -0.85))
    ax.set_axis_off()
    ax.plot([_BUS, _BUS], [-0.4, rows - 0.6], color=INK, linewidth=4, solid_capstyle="butt")
    ax.text(_BUS, -0.5, "MWh a year", ha="center", va="bottom", color=MUTED)
    largest_kwh = max(max(box.gives_kwh, box.takes_kwh) for box in (*left, *right)) or 1.0
    ends: dict[tuple[float, str | None], float] = {}  # by column and carrier, its last row
    for x, boxes in ((_LEFT, left), (_RIGHT, right)):
        for row, box in enumerate(boxes):
            _draw_box(ax, box, x, row)
            _draw_flows(ax, box, x, row, largest_kwh)
            ends[x, box.carrier] = row
    told = []
    for box in (*left, *right):
        gives, takes = (_MWH.rough(kwh, 3) for kwh in (box.gives_kwh, box.takes_kwh))
        told.append(f"{box.title} {box.size}: gives {gives}, takes {takes}")
    for place, store in enumerate(stores):
        y, carrier = rows + 1.3 * place, store.kind.carrier
        box = _Box(capitalised(store.title), _size(means, store), GREEN if carrier else MUTED)
        is_last = store.name == study.options[name].of_kind(store.kind.name)[-1].name
        flows = _store_flows(means, store) if is_last else ""
        _draw_box(ax, box, _BUS, y)
        ax.text(_BUS, y + 0.45, shortened(flows, FULL_LINE), ha="center", va="top", size=8)
        told.append(f"{box.title} {box.size} {flows}")
        if carrier and any(box.carrier for box in right):  # a converter makes every gas
            below = len(right) - 1 + _BOX_HEIGHT / 2
            _arrow(
                ax,
                (_RIGHT + 12, below),
                (_BUS + _BOX_WIDTH / 2, y),
                GREEN,
                1.5,
                "angleA=90,angleB=0",
            )
        if carrier and (_LEFT, carrier) in ends:
            below = len(left) - 1 + _BOX_HEIGHT / 2
            _arrow(
                ax,
                (_BUS - _BOX_WIDTH / 2, y),
                (_LEFT - 12, below),
                GREEN,
                1.5,
                "angleA=0,angleB=90",
            )
    title = f"{quoted_option(study, name)}: the plant, and where its energy goes"
    return titled(ax, title, f"A diagram, in MWh a year. {'. '.join(told)}.")


def _boxes(means: Means) -> tuple[list[_Box], list[_Box]]:
    """What makes or burns a gas comes last, next to the stores."""
    option, years = means.results.study.options[means.option], means.years

    def box(part: Component, gives: str, takes: str) -> _Box:
        colour = part.kind.colour or (GREEN if part.kind.carrier else BLUE)
        gives_kwh, takes_kwh = (means.counted(part, one) / years for one in (gives, takes))
        title, size = capitalised(part.title), _size(means, part)
        return _Box(title, size, colour, gives_kwh, takes_kwh, part.kind.carrier)

    suppliers = sorted(option.of_role("supplier"), key=lambda part: bool(part.kind.carrier))
    left = [box(part, "kwh", EXPORTED) for part in (*option.of_role("source"), *suppliers)]
    load_kwh, lost_kwh = (means.metric(name) / years for name in ("load_kwh", "unserved_kwh"))
    lost = f"{_MWH.amount(lost_kwh)} not served" if lost_kwh > _ROUNDING_SHARE * load_kwh else ""
    right = [_Box("Load", lost, INK, takes_kwh=load_kwh - lost_kwh)] if load_kwh else []
    unused_kwh = means.metric("curtailed_kwh") + sum(means.counted(p, DUMPED) for p in suppliers)
    if unused_kwh / years > _NEXT_TO_NOTHING * load_kwh:
        right.append(_Box("Surplus", "not used", PALE_GREY, takes_kwh=unused_kwh / years))
    right += [box(part, "kwh", TAKEN) for part in option.of_role("storage")]
    return left, right + [box(part, "", "kwh") for part in option.of_role("converter")]


def _size(means: Means, part: Component) -> str:
    option = means.results.study.options[means.option]
    is_later = part.keys.from_event or option.base[part.path("from_year")] > 1
    return size_in_words(option, part) + (", later" if is_later else "")


def _store_flows(means: Means, store: Component) -> str:
    flows = [
        f"{rough(amount / means.years)} {unit} {verb}"
        for quantity, (verb, unit) in getattr(report_of(store.kind), "STORE_FLOWS", {}).items()
        if (amount := means.total(quantity)) >= means.years / 2
    ]
    return f"A year: {', '.join(flows)}" if flows else ""


def _draw_box(ax: Axes, box: _Box, x: float, y: float) -> None:
    corner = x - _BOX_WIDTH / 2, y - _BOX_HEIGHT / 2
    fill = shaded(box.colour, 0.85)
    ax.add_artist(Rectangle(corner, _BOX_WIDTH, _BOX_HEIGHT, fc=fill, ec=box.colour, lw=1.2))
    title_y = y - 0.16 if box.size else y
    ax.text(x, title_y, shortened(box.title, _BOX_LETTERS), ha="center", va="center", weight="bold")
    ax.text(x, y + 0.18, box.size, ha="center", va="center", size=8)


def _draw_flows(ax: Axes, box: _Box, x: float, y: float, largest_kwh: float) -> None:
    side = 1 if x > _BUS else -1
    at_box, at_bus = x - side * _BOX_WIDTH / 2, _BUS + side * 0.6
    flows = [(box.gives_kwh, at_box, at_bus), (box.takes_kwh, at_bus, at_box)]
    flows = [flow for flow in flows if flow[0]] or [flows[side > 0]]
    for (kwh, start, end), shift in zip(flows, (-0.09, 0.15) if flows[1:] else (0.1,), strict=True):
        _arrow(ax, (start, y + shift), (end, y + shift), MUTED, 0.8 + 3 * kwh / largest_kwh)
        is_under = shift > 0.1
        text_y, align = y + shift + (0.08 if is_under else -0.07), "top" if is_under else "bottom"
        ax.text(
            (start + end) / 2,
            text_y,
            _MWH.rough(kwh, 3 if kwh >= 1e4 else 2),
            ha="center",
            va=align,
        )


def _arrow(
    ax: Axes,
    start: tuple[float, float],
    end: tuple[float, float],
    colour: str,
    width: float,
    angles: str = "",
) -> None:
    path = f"angle,{angles}" if angles else "arc3"
    arrow = FancyArrowPatch(start, end, arrowstyle="-|>", connectionstyle=path, mutation_scale=9)
    arrow.set(color=colour, linewidth=width, joinstyle="miter", capstyle="butt")
    ax.add_artist(arrow)
