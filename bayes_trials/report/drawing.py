"""The look of every figure, without touching Matplotlib's global state."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable
from typing import Any, cast

from bayes_trials.report.document import Figure

# Told apart in grey and by the colour-blind (Okabe and Ito's palette).
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
INK, GREY = "#1c2733", "#7d8790"

_WIDTH = 7.2  # inches
_SVG_DPI = 72
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "text.parse_math": False,  # a dollar sign in a run's name is a dollar sign
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e7eaed",
    "xtick.color": INK,
    "ytick.color": INK,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "savefig.dpi": 200,  # of clouds of points, which are drawn as pictures
    "svg.hashsalt": "bayes-trials",  # the same figure gives the same bytes
}


def draw_figure(caption: str, draw: Callable[[Any], None], *, height: float = 3.6) -> Figure:
    """Return the figure that ``draw`` makes on one pair of axes; ``height`` is in inches."""
    import matplotlib.figure
    import matplotlib.style
    from matplotlib.backends.backend_svg import FigureCanvasSVG

    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # Names in scripts that the font lacks are in the tables, where the browser prints them.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = matplotlib.figure.Figure(
            figsize=(_WIDTH, height), dpi=_SVG_DPI, layout="constrained"
        )
        FigureCanvasSVG(canvas)
        draw(canvas.subplots())
        # Laid out here, the figure is drawn once. `savefig` would draw it twice.
        cast(Any, canvas.get_layout_engine()).execute(canvas)
        canvas.set_layout_engine(None)
        svg = io.StringIO()
        canvas.savefig(
            svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return Figure(svg.getvalue(), caption)


def draw_band(
    axes: Any, x: Any, rows: Any, colour: str, label: str | None, *, shade: float = 0.2
) -> None:
    """Draw the middle of three rows as a line, in a band between the other two."""
    axes.fill_between(x, rows[0], rows[2], color=colour, alpha=shade, linewidth=0)
    axes.plot(x, rows[1], color=colour, label=label)


def split_axes(axes: Any, rows: int, columns: int, **sharing: bool) -> list[Any]:
    """Replace a figure's one pair of axes by a grid of them."""
    canvas = axes.figure
    axes.remove()
    return list(canvas.subplots(rows, columns, squeeze=False, **sharing).flat)
