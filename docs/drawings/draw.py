"""Draws the pictures of docs/x-treap.md from snapshots of a small queue. Run it to redraw them."""

import random
from pathlib import Path
from string import ascii_lowercase

from xtreap.memory.plain import PlainMemory
from xtreap.structure.geometry import Geometry
from xtreap.structure.queue import Queue
from xtreap_invariants.capture import capture_queue
from xtreap_invariants.check import check_queue
from xtreap_spec.snapshot import HIGHEST, LOWEST

CHIP, ROW, MARGIN, WIDEST = 40, 26, 110, 760
COLOURS = {"front": "#9ecae9", "rear": "#e4e8ee", "kill": "#f6c3a4", "log": "#f7e3a1"}


def story():
    """The snapshots that the page shows, by name. Keys are letters."""
    queue = Queue(PlainMemory(), Geometry(8, 1), reinsert=True)
    chance = random.Random(5)
    pairs = list(zip(chance.sample(range(26), 26), chance.sample(range(20, 99), 26), strict=True))
    for key, priority in pairs[:15]:
        queue.update(key, priority)
    yield "spread", capture_queue(queue)
    for key, priority in pairs[15:]:
        queue.update(key, priority)
    yield "overflow", capture_queue(queue)
    queue.peek_min()
    yield "flush-up", capture_queue(queue)
    key, _ = max(pairs[:15], key=lambda pair: pair[1])
    queue.update(key, 10)
    queue.extract_min()
    queue.head.spill(queue.spine)
    yield "kill", capture_queue(queue)


class Sheet:
    def __init__(self):
        self.marks, self.top, self.width = [], 8, 0

    def text(self, x, y, words, anchor="start", colour="#1c2430"):
        self.marks.append(
            f'<text x="{x}" y="{y + 16}" text-anchor="{anchor}" fill="{colour}">{words}</text>'
        )

    def box(self, x, y, width, height, fill, stroke="none"):
        self.marks.append(
            f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="4" fill="{fill}" '
            f'stroke="{stroke}"/>'
        )
        self.width = max(self.width, x + width + 8)

    def chips(self, x, y, kind, cells):
        for cell in cells:
            letter = ascii_lowercase[cell.key]
            self.box(x, y, CHIP - 3, ROW - 3, COLOURS[kind])
            words = f"kill {letter}" if kind == "kill" else f"{letter} {cell.priority}"
            self.text(x + (CHIP - 3) // 2, y, words, "middle")
            x += CHIP
        return x

    def row(self, name, note, *groups):
        self.text(8, self.top, name)
        x = MARGIN
        for kind, cells in groups:
            x = self.chips(x, self.top, kind, cells)
        self.text(x, self.top, "empty" if x == MARGIN else "", colour="#5b6675")
        self.text(8, self.top + 14, note, colour="#5b6675")
        self.top += ROW + 18

    def level(self, level):
        self.text(8, self.top, "level")
        self.text(8, self.top + 14, f"floor {bound(level.floor)}", colour="#5b6675")
        x = MARGIN
        for least, subtreap in zip(level.least_keys, level.subtreaps, strict=True):
            [buffer] = subtreap.buffers
            width = CHIP * max(2, len(buffer.front), len(buffer.rear) + len(buffer.kills)) + 7
            if x + width > WIDEST:
                x, self.top = MARGIN, self.top + 3 * ROW + 8
            self.box(x, self.top, width, 3 * ROW + 2, "none", "#5b6675")
            self.text(x + 5, self.top, f"keys from {ascii_lowercase[max(0, least)]}")
            self.chips(x + 5, self.top + ROW - 2, "front", buffer.front)
            end = self.chips(x + 5, self.top + 2 * ROW - 2, "rear", buffer.rear)
            self.chips(end, self.top + 2 * ROW - 2, "kill", buffer.kills)
            x += width + 8
        self.top += 3 * ROW + 16

    def svg(self):
        size = f'width="{max(self.width, 400)}" height="{self.top}"'
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" '
            f'font-size="12">\n<rect {size} fill="white"/>\n' + "\n".join(self.marks) + "\n</svg>\n"
        )


def bound(element):
    return {LOWEST: "−∞", HIGHEST: "∞"}.get(element, element.priority)


def drawing(queue):
    check_queue(queue)
    sheet, spine = Sheet(), queue.spine
    sheet.row("head", "", ("log", queue.head.elements), ("kill", queue.head.kills))
    for position, buffer in enumerate(spine.buffers):
        name = ("top", "middle", "bottom")[position] + " buffer"
        groups = ("front", buffer.front), ("rear", buffer.rear), ("kill", buffer.kills)
        sheet.row(name, f"limit {bound(buffer.limit)}", *groups)
        if position < len(spine.levels):
            sheet.level(spine.levels[position])
    return sheet.svg()


def drawings():
    return {f"{name}.svg": drawing(queue) for name, queue in story()}


if __name__ == "__main__":
    for name, text in drawings().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
