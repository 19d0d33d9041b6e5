"""The queue's head and treaps side by side, each buffer as full as it is."""

import re
from typing import Final

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from xtreap_audit.queue.places import STAGES, Fill, Sketch, spine_name
from xtreap_audit.report.svg import BLUE, FAINT, GREEN, INK, MUTED, ORANGE, RED, SKY

# A row is 1 high: its name, then its bar, then its figures.
BAR_TOP: Final = 0.3
BAR: Final = 0.38
GAP: Final = 0.04
MOST_BOXES: Final = 48
PER_BAND: Final = 3
ROWS: Final = 4  # A treap's bottom buffer is drawn as the next one's top buffer.
COLOURS: Final = {"front": BLUE, "rear and kills": SKY, "subtreap": GREEN, "head": ORANGE}


def height(sketch: Sketch) -> float:
    return 0.4 + (0.4 + 0.7 * ROWS) * -(-_panels(sketch) // PER_BAND)


def draw_structure(figure: Figure, sketch: Sketch, offending: str | None) -> None:
    """`offending` is the path of a part, which is framed."""
    count = _panels(sketch)
    grid = figure.add_gridspec(-(-count // PER_BAND), min(PER_BAND, count))
    panels = [figure.add_subplot(grid[divmod(number, PER_BAND)]) for number in range(count)]
    for number, axes in enumerate(panels):
        axes.set(xlim=(-0.03, 1.03), ylim=(ROWS + 0.05, -0.05))
        axes.set_title(f"Treap {number}" if number else "Head")
        axes.set_axis_off()
    _pair(panels[0], 0, "elements and kills", (sketch.log, sketch.kills), ("head", "head"))
    rows = {"head": (panels[0], 0)}
    for number, storey in enumerate(sketch.storeys):
        axes, row = panels[1 + number // 2], 2 * (number % 2)
        _pair(
            axes,
            row,
            f"buffer {number}: {STAGES[row]}",
            (storey.front, storey.rear),
            ("front", "rear and kills"),
        )
        if storey.subtreaps is not None:
            _level(axes, row + 1, f"level {number}: {STAGES[row + 1]}", storey.subtreaps)
        rows |= {spine_name((2 * number + down,)): (axes, row + down) for down in (0, 1)}
    handles = [Patch(color=colour, label=name) for name, colour in COLOURS.items()]
    handles.append(Patch(color=FAINT, label="room"))
    for name, (axes, row) in rows.items():
        if offending and re.match(rf"{name}\b", offending):
            axes.add_patch(Rectangle((-0.02, row), 1.04, 0.98, fill=False, ec=RED, lw=2))
            handles.append(Patch(fill=False, ec=RED, lw=2, label="offending part"))
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))


def _panels(sketch: Sketch) -> int:
    return 1 + (len(sketch.storeys) + 1) // 2


def _pair(
    axes: Axes, row: int, name: str, fills: tuple[Fill, Fill], kinds: tuple[str, str]
) -> None:
    _text(axes, 0, row + 0.17, name, INK)
    width = (1 - GAP) / 2
    for left, fill, kind in zip((0, width + GAP), fills, kinds, strict=True):
        _box(axes, left, row + BAR_TOP, width, BAR, FAINT)
        _box(axes, left, row + BAR_TOP, width * _share(fill), BAR, COLOURS[kind])
        _text(axes, left, row + 0.82, f"{fill.held:,} of {_amount(fill.room)}", MUTED)


def _level(axes: Axes, row: int, name: str, subtreaps: list[Fill]) -> None:
    _text(axes, 0, row + 0.17, name, INK)
    if not subtreaps:
        _text(axes, 0, row + 0.5, "no subtreaps", MUTED)
        return
    per_box = -(-len(subtreaps) // MOST_BOXES)
    groups = [subtreaps[at : at + per_box] for at in range(0, len(subtreaps), per_box)]
    pitch = 1 / max(8, len(groups))
    for slot, group in enumerate(groups):
        filled = BAR * _share(Fill(*map(sum, zip(*group, strict=True))))
        _box(axes, slot * pitch, row + BAR_TOP, 0.85 * pitch, BAR, FAINT)
        _box(axes, slot * pitch, row + BAR_TOP + BAR - filled, 0.85 * pitch, filled, GREEN)
    held = sum(subtreap.held for subtreap in subtreaps)
    boxes = f", {per_box} to a box" if per_box > 1 else ""
    plural = "s" * (len(subtreaps) > 1)
    _text(axes, 0, row + 0.82, f"{held:,} in {len(subtreaps):,} subtreap{plural}{boxes}", MUTED)


def _share(fill: Fill) -> float:
    """What is not empty stays visible, and what overflows stays in its box."""
    return min(1, max(0.02, fill.held / fill.room)) if fill.held else 0


def _amount(room: int) -> str:
    return f"{room:,}" if room < 10**9 else f"{room:.1e}"


def _box(axes: Axes, left: float, top: float, width: float, tall: float, colour: str) -> None:
    axes.add_patch(Rectangle((left, top), width, tall, fc=colour, lw=0))


def _text(axes: Axes, left: float, middle: float, text: str, colour: str) -> None:
    axes.text(left, middle, text, va="center", color=colour, size=8 if colour == MUTED else 9)
