"""What all figures share: style, colours, panels, and the way into the page."""

import base64
import io
import math
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import matplotlib
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

WIDTH_INCHES = 9.6
INK, MUTED = "#1d2733", "#6b7785"
# Okabe and Ito's colours, which people with colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, YELLOW = (
    *("#0072b2", "#e69f00", "#009e73", "#d55e00"),
    *("#cc79a7", "#56b4e9", "#f0e442"),
)
INDIGO, PALE_GREY = "#332288", "#cccccc"
_OPTION_COLOURS = (MUTED, BLUE, ORANGE, GREEN, PURPLE, SKY, RED, INK)
_TITLE_CHARACTERS = 84
_SVG_DPI = 72
_DRAWING = threading.RLock()


@contextmanager
def style() -> Iterator[None]:
    """Draw inside this. It leaves the caller's own plot settings as they were.

    matplotlib's settings are shared by all threads, so one draws at a time.
    """
    settings: Any = {
        **sns.axes_style("whitegrid"),
        **sns.plotting_context("paper", font_scale=1.1),
        "font.family": "sans-serif",
        "font.sans-serif": ["DejaVu Sans"],
        "text.parse_math": False,  # a name such as $x^2$ stays text
        "text.usetex": False,
        "text.color": INK,
        "grid.color": "#e6e9ed",
        "axes.edgecolor": "#c9cfd6",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlelocation": "left",
        "axes.titleweight": "bold",
        "axes.titley": 1.0,  # spares a search for what a title might overlap
        "legend.frameon": False,
        "svg.fonttype": "none",  # the browser draws the text, in any script
        "svg.hashsalt": "mcrisk",  # the same figure gives the same bytes
    }
    with _DRAWING, matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


def colour_of(option: str, options: Sequence[str], baseline: str | None) -> str:
    if option == baseline:
        return _OPTION_COLOURS[0]
    place = [name for name in options if name != baseline].index(option)
    return _OPTION_COLOURS[1 + place % (len(_OPTION_COLOURS) - 1)]


def panels(
    titles: Sequence[str],
    height_inches: float,
    most_columns: int = 3,
    share: Literal["x", "y", ""] = "",
) -> tuple[Figure, list[Axes]]:
    """A figure with one titled panel for each title, in rows of even length."""
    rows = math.ceil(len(titles) / most_columns)
    columns = math.ceil(len(titles) / rows)
    figure = Figure(figsize=(WIDTH_INCHES, 0.5 + rows * height_inches))
    figure.set_layout_engine("constrained", hspace=0.06, wspace=0.05)
    grid = figure.subplots(rows, columns, squeeze=False, sharex=share == "x", sharey=share == "y")
    axes = list(grid.ravel())
    for spare in axes[len(titles) :]:
        spare.remove()
    for panel, title in zip(axes, titles, strict=False):
        panel.set_title(title if "\n" in title else wrapped(title, _TITLE_CHARACTERS // columns))
        panel.xaxis.set_major_formatter(PLAIN_NUMBER)
        if share == "y" and list(grid.ravel()).index(panel) % columns:
            panel.yaxis.label.set_visible(False)
        panel.yaxis.set_major_formatter(PLAIN_NUMBER)
    return figure, axes[: len(titles)]


def round_ticks(most: int, integer: bool = False) -> MaxNLocator:
    return MaxNLocator(most, steps=[1, 2, 5, 10], integer=integer)


def wrapped(text: str, width: int = 36) -> str:
    return textwrap.fill(text, width, max_lines=3, placeholder="…")


def _plain(value: float, _position: int | None = None) -> str:
    return f"{round(value, 12) + 0.0:,.10g}".replace("-", "−")


PLAIN_NUMBER = FuncFormatter(_plain)
PLAIN_PERCENT = FuncFormatter(lambda share, _position: f"{_plain(100 * share)}%")


def as_image(figure: Figure | None) -> str | None:
    """The figure as an address that holds it whole. In an image, no text can become markup."""
    if figure is None:
        return None
    if layout := figure.get_layout_engine():  # left to savefig, this would draw it all twice
        FigureCanvasSVG(figure)
        figure.set_dpi(_SVG_DPI)
        layout.execute(figure)
        figure.set_layout_engine(None)
    stream = io.StringIO()
    figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(stream.getvalue().encode()).decode()
