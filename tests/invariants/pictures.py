"""Sound snapshots, made by hand, that sit on every boundary which the invariants allow.

Elements are written key:priority.
"""

from xtreap.kernels.screen import pattern
from xtreap.kernels.table import FREE, RETIRED, home
from xtreap_spec.rep import Element
from xtreap_spec.snapshot import (
    EVERYWHERE,
    HIGHEST,
    LOWEST,
    Buffer,
    Head,
    Index,
    Kill,
    Level,
    Queue,
    Retired,
    Table,
    Treap,
    Waiting,
)

NONE = (FREE, 0)


def run(text):
    return tuple(Element(*map(int, reversed(pair.split(":")))) for pair in text.split())


def one(text):
    return run(text)[0]


def everywhere(*keys):
    return tuple(Kill(key, EVERYWHERE) for key in keys)


def buffer(front, rear, limit, kills=(), last=True, runs=1, size=8):
    front, rear = run(front), run(rear)
    room = len(front), len(rear + kills)
    return Buffer(front, rear, kills, one(limit), last, runs, size, *room)


def base_case(*contents, last=False, runs=1):
    only = buffer(*contents, last=last, runs=runs, size=2)
    return Treap((only,), (), len(only.front + only.rear + only.kills))


def level(subtreaps, starts, kills, greatest, floor):
    counters = tuple(subtreap.capacity for subtreap in subtreaps)
    total, starts = sum(counters), (LOWEST.key, *starts)[: len(subtreaps)]
    sizes = total, len(subtreaps)
    return Level(subtreaps, starts, counters, kills, total - kills, greatest, floor, *sizes)


def changed(value, path, new):
    """A copy with another value at a path such as "buffers.0.front"."""
    if not path:
        return new
    step, _, rest = path.partition(".")
    if step.isdigit():
        at = int(step)
        return (*value[:at], changed(value[at], rest, new), *value[at + 1 :])
    return value._replace(**{step: changed(getattr(value, step), rest, new)})


def at_home(slot):
    """The first keys from 100 whose probes start at this slot of eight."""
    return [key for key in range(100, 300) if home(key, 3) == slot]


def slots_of(states):
    slots = [NONE] * 8
    for key, state in states.items():
        at = next(at % 8 for at in range(home(key, 3), 16) if slots[at % 8] == NONE)
        slots[at] = state, key
    return tuple(slots)


def screen_of(keys):
    screen = [(0, 0), (0, 0)]
    for key in keys:
        held, bits = screen[home(key, 1)], pattern(key)
        screen[home(key, 1)] = held[0] | bits[0], held[1] | bits[1]
    return tuple(screen)


RUNS = base_case("2:20 1:21", "3:40 4:41 2:42 3:43", "1:21", (Kill(4, 4), Kill(2, 3)), runs=2)
TREAP = Treap(
    buffers=(
        buffer("4:11 7:10", "5:30 9:12", "4:11", everywhere(3, 9)),
        buffer("2:26 6:25", "6:50 8:51", "2:26"),
        buffer("3:60", "5:61", "3:60", size=24),
    ),
    levels=(
        level((RUNS, base_case("5:22", "8:90", "5:22", (Kill(8, 0),))), [5], 3, 8, one("5:25")),
        level((base_case("7:70", "", "7:70"),), [], 0, 7, one("2:60")),
    ),
    capacity=24,
)
EMPTY = buffer("", "", "0:0", size=9)
HOLDER = level((base_case("", "", "0:0", last=True, runs=0), TREAP), [-5], 5, 9, HIGHEST)
# TREAP as the second of the lower subtreaps, under a level that holds nothing but a kill.
DEEP = Treap(
    (EMPTY, EMPTY, EMPTY),
    (level((base_case("", "", "0:0", (Kill(0, 0),)),), [], 1, 0, LOWEST), HOLDER),
    25,
)

(A, B, C, *_), (D, *_), (E, *_), (F, *_) = at_home(7), at_home(3), at_home(2), at_home(5)
# A's cluster wraps around the end.
TABLE = Table(slots_of(dict.fromkeys((A, B, C, D, F), RETIRED)), screen_of((A, B, C, D, F)))
RECORD = Retired((40,), (TABLE,), max(A, B, C, D, F), stale=False, haunted=True)
STATES = {26: 1, 21: 2 * 5, 23: 2 * 7, 27: 2 * 8}
QUEUE = Queue(
    backlog=(Waiting(run("31:-1 32:3"), False), Waiting(run("32:0"), True)),
    head=Head(
        elements=run("22:1 24:2 23:3 26:4 21:0 20:6 23:2 27:1 28:5"),
        kills=(Kill(22, 4), Kill(26, 4), Kill(24, 9)),
        size=9,
        ready=Index(one("28:5"), 4, 1, 8, 2, run("21:0 23:2 27:1"), slots_of(STATES), room=2),
    ),
    spine=Treap((buffer("29:5", f"{A}:95", "29:5", size=9), EMPTY), (HOLDER,), None),
    retired=RECORD,
    reinsert=False,
    damaged=False,
)
