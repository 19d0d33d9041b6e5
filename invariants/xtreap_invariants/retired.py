"""What the record of retired keys keeps: its hash tables, their screens, and when it looks."""

from xtreap.kernels.screen import pattern
from xtreap.kernels.table import FREE, RETIRED, home
from xtreap_invariants.probing import lost_key
from xtreap_invariants.violation import Violation
from xtreap_spec.meaning import retired_keys, unkilled
from xtreap_spec.rep import Element
from xtreap_spec.snapshot import LoneTreap, Queue, Table


def ghosts_are_expected(snapshot: Queue | LoneTreap) -> None:
    """Kills leave no element of a retired key, unless a look-up would find that key.

    No retired key is above `highest`, and with `reinsert` there is none.
    """
    retired = snapshot.retired
    keys = retired_keys(retired)
    if keys and isinstance(snapshot, Queue) and snapshot.reinsert:
        raise Violation("ghosts_are_expected", "retired keys", f"key {min(keys)} cannot return")
    if keys and max(keys) > retired.highest:
        reason = f"key {max(keys)} is above the highest, {retired.highest}"
        raise Violation("ghosts_are_expected", "retired keys", reason)
    if retired.haunted:
        keys -= retired_keys(retired._replace(logged=()))
    if keys and not retired.stale:
        held = unkilled(snapshot)
        if ghosts := [Element(held[key], key) for key in sorted(keys & held.keys())]:
            reason = "no kill cancels these, and no look-up would find their keys"
            raise Violation("ghosts_are_expected", "retired keys", reason, ghosts)


def table_within_sizes(table: Table) -> None:
    """It has a power of two of slots, and at most two thirds are taken."""
    size = len(table.slots)
    taken = sum(state != FREE for state, _ in table.slots)
    if size & (size - 1) or 3 * taken > 2 * size:
        raise Violation("table_within_sizes", "retired keys", f"{taken} of {size} slots are taken")


def table_finds_keys(table: Table) -> None:
    """A retired key has one slot, and a probe from its home meets no free slot before that one."""
    for state, key in table.slots:
        if state not in (FREE, RETIRED):
            raise Violation("table_finds_keys", "retired keys", f"key {key} has state {state}")
    if (lost := lost_key(table.slots)) is not None:
        raise Violation("table_finds_keys", "retired keys", f"a probe misses a slot of key {lost}")


def screen_passes_keys(table: Table) -> None:
    """A table's screen has the bits of each of its keys."""
    bits = len(table.screen).bit_length() - 1
    for state, key in table.slots if table.screen else ():
        if state == RETIRED:
            words = zip(table.screen[home(key, bits)], pattern(key), strict=True)
            if any(wanted & ~held for held, wanted in words):
                raise Violation("screen_passes_keys", "retired keys", f"key {key} does not pass")


INVARIANTS = (ghosts_are_expected,)
TABLE_INVARIANTS = (table_within_sizes, table_finds_keys, screen_passes_keys)
