"""The queue's head and treaps side by side, each buffer as full as it is."""

from typing import Final

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from xtreap.structure.events import Stage
from xtreap_audit.queue.places import STAGE_NAMES, Fill, Part, Sketch, TreapSketch
from xtreap_audit.report.svg import BLUE, FAINT, GREEN, INK, MUTED, ORANGE, RED, SKY

# A row is 1 high: its name, then its bar, then its figures.
BAR_TOP: Final = 0.3
BAR: Final = 0.38
GAP: Final = 0.04
MOST_BOXES: Final = 48
PER_ROW: Final = 3
COLOURS: Final = {"front": BLUE, "rear": SKY, "subtreap": GREEN, "head": ORANGE}


def height(sketch: Sketch) -> float:
    return 0.4 + sum(0.4 + 0.7 * rows for rows in _bands(sketch))


def draw_structure(figure: Figure, sketch: Sketch, offending: Part | None) -> None:
    """The head and the first treap, a base case, share the first panel."""
    bands = _bands(sketch)
    grid = figure.add_gridspec(len(bands), min(PER_ROW, len(sketch.treaps)), height_ratios=bands)
    for position, treap in enumerate(sketch.treaps):
        axes = figure.add_subplot(grid[divmod(position, PER_ROW)])
        axes.set(xlim=(-0.03, 1.03), ylim=(bands[position // PER_ROW] + 0.05, -0.05))
        axes.set_axis_off()
        title = f"Treap {position}: x = {treap.x:,}, holds {treap.held:,}"
        if position == 0:
            axes.set_title("Head and treap 0")
            _pair(axes, 0, "head: inbox and heap", (sketch.inbox, sketch.heap), ("head", "head"))
            _pair(axes, 1, "treap 0: base case", treap.buffers[0], ("front", "rear"))
        else:
            axes.set_title(title)
            _treap(axes, treap)
        if offending and offending.position == position:
            row = offending.stage if position else 1
            axes.add_patch(Rectangle((-0.02, row), 1.04, 0.98, fill=False, ec=RED, lw=2))
    handles = [Patch(color=colour, label=name) for name, colour in COLOURS.items()]
    handles.append(Patch(color=FAINT, label="room"))
    if offending:
        handles.append(Patch(fill=False, ec=RED, lw=2, label="offending part"))
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))


def _bands(sketch: Sketch) -> list[int]:
    """The rows in each band of panels."""
    treaps = len(sketch.treaps)
    return [len(Stage) if treaps > 1 else 2] * -(-treaps // PER_ROW)


def _treap(axes: Axes, treap: TreapSketch) -> None:
    for position, buffer in enumerate(treap.buffers):
        _pair(axes, 2 * position, STAGE_NAMES[2 * position], buffer, ("front", "rear"))
    for position, subtreaps in enumerate(treap.levels):
        _level(axes, 2 * position + 1, subtreaps)


def _pair(
    axes: Axes, row: int, name: str, fills: tuple[Fill, Fill], kinds: tuple[str, str]
) -> None:
    _text(axes, 0, row + 0.17, name, INK)
    width = (1 - GAP) / 2
    for left, fill, kind in zip((0, width + GAP), fills, kinds, strict=True):
        _box(axes, left, row + BAR_TOP, width, BAR, FAINT)
        _box(axes, left, row + BAR_TOP, width * _share(fill), BAR, COLOURS[kind])
        _text(axes, left, row + 0.82, f"{fill.held:,} of {_amount(fill.room)}", MUTED)


def _level(axes: Axes, row: int, subtreaps: list[Fill]) -> None:
    _text(axes, 0, row + 0.17, STAGE_NAMES[row], INK)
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
