"""Finds the source, target and weight columns: by a flag, by name, or else by position."""

import re
from collections.abc import Collection, Sequence
from typing import Final, NamedTuple

from xtreap.files.numbers import is_amount
from xtreap.files.options import Format
from xtreap.files.tables import headings
from xtreap.files.tables.column import Column
from xtreap.files.tables.evidence import about_weights, against_ends
from xtreap.files.tables.headings import are_pair, is_amounts, is_label, is_serial, named
from xtreap.files.text import quote

GIVE_ENDS: Final = "give --source-column and --target-column"
_ROLES: Final = ("source", "target", "weight")


class Roles(NamedTuple):
    """Positions from 0. With a `doubt`, the weight column could not be chosen."""

    source: int
    target: int
    weight: int | None
    doubt: str | None = None
    note: str | None = None

    @property
    def chosen(self) -> list[int]:
        return [self.source, self.target] + ([] if self.weight is None else [self.weight])


def find_roles(columns: Sequence[Column], options: Format, reserved: int | None = None) -> Roles:
    """The column `reserved` has a role of another kind. Raises ValueError."""
    header = [column.name for column in columns]
    used = [column.at for column in columns if column.name or column.distinct]
    asked = [_asked(column, header) for column in options.columns]
    chosen = [column for column in asked if column is not None]
    if len(set(chosen)) < len(chosen):
        raise ValueError("one column cannot be two of source, target and weight")
    if any(header) and not header[used[0]] and len(used) > 2:
        used = used[1:]  # A data frame's index.
    names = _without(header, chosen)
    ends = [_vertex_column(names, role) if asked[role] is None else asked[role] for role in (0, 1)]
    weight, doubt = asked[2], None
    if weight is None:
        # In `v w`, the second is a vertex.
        paired = None in ends and len(used) > 1 and are_pair(*(header[at] for at in used[:2]))
        weight, doubt = _weight_column(_without(names, [*ends, *used[: 2 * paired]]))
    free = [at for at in used if at not in (*ends, weight, reserved)]
    source, target = _fill_ends(names, ends, free)
    if None in ends:
        # A weight in the third place speaks for the first two, unless later names speak louder.
        others = [columns[at] for at in free if used[2:3] != [weight] or len(free) > 1]
        cause = against_ends(columns[source], columns[target], others)
        is_early = weight is not None and weight < target and names[weight].lower() == "w"
        if is_early and not are_pair(header[source], header[target]):
            cause = "'w' may be a vertex or the weight"
        if cause is not None:
            raise ValueError(f"{cause}; {GIVE_ENDS}")
    if options.unweighted:
        return Roles(source, target, None)
    by_position = weight is None and doubt is None
    if by_position:
        left = [columns[at] for at in free if not is_serial(header[at])]
        if None not in ends:
            # Beside ends that have their names, a column of words is a remark.
            left = [column for column in left if is_amounts(column.name) or _has_digit(column)]
        weight, doubt = _unnamed_weight(used[2:3], left)
    if weight is None or asked[2] is not None:
        return Roles(source, target, weight, doubt)
    note = about_weights(columns[weight], by_position, len(used))
    return Roles(source, target, weight, note=note)


def _without(header: Sequence[str], taken: Collection[int | None]) -> list[str]:
    return ["" if at in taken else cell for at, cell in enumerate(header)]


def _fill_ends(names: Sequence[str], ends: list[int | None], free: list[int]) -> tuple[int, int]:
    """Take the ends that are still missing from the start of `free`."""
    if len(free) < ends.count(None):
        raise ValueError("an arc needs two columns, a source and a target; see --delimiter")
    for found in ends if ends.count(None) == 1 else ():
        if found is None or not names[found]:
            continue
        if sum(at < found for at in free) > 1 or is_amounts(names[free[0]]):
            cause = f"only {quote(names[found])} is named like an end of an arc"
            raise ValueError(f"{cause}; {GIVE_ENDS}")
    source, target = (free.pop(0) if end is None else end for end in ends)
    return source, target


def _has_digit(column: Column) -> bool:
    return bool(re.search(r"\d", "".join(column.cells)))


def _asked(column: str | int | None, header: Sequence[str]) -> int | None:
    if column is None:
        return None
    found = headings.same_name(header, column) if isinstance(column, str) else []
    if len(found) > 1:
        raise ValueError(f"several columns are named {column!r}; give a position")
    if found:
        return found[0]
    if headings.is_name(column):
        known = (
            f"the columns are {', '.join(map(quote, header[:20]))}" if any(header) else "no header"
        )
        raise ValueError(f"there is no column {column!r}: {known}")
    if not 1 <= int(column) <= len(header):
        raise ValueError(f"there is no column {column}: they count from 1 to {len(header)}")
    return int(column) - 1


def _vertex_column(header: Sequence[str], role: int) -> int | None:
    found = named(header, (headings.SOURCE, headings.TARGET)[role])
    if not found and all(named(header[:3], [weak]) for weak in headings.WEAK):
        found = named(header[:3], [headings.WEAK[role]])
    if len(found) > 1:
        raise ValueError(_several(header, found, role))
    return found[0] if found else None


def _weight_column(header: Sequence[str]) -> tuple[int | None, str | None]:
    # `cost_class` and `length_id` are no amounts.
    found = named(["" if is_label(name) else name for name in header], headings.WEIGHT)
    if len(found) > 1:
        return None, _several(header, found, 2)
    return (found[0] if found else None), None


def _unnamed_weight(third: Sequence[int], free: Sequence[Column]) -> tuple[int | None, str | None]:
    for column in free:
        if column.at in third and not is_label(column.name):
            return column.at, None
    numbers = [column for column in free if any(map(is_amount, column.cells))]
    amounts = [column for column in numbers if is_amounts(column.name)]
    if len(amounts) == 1:
        return amounts[0].at, None
    if numbers:
        return None, f"{numbers[0]} may be the weight; give --weight-column or --unweighted"
    return None, None


def _several(header: Sequence[str], found: Sequence[int], role: int) -> str:
    names = " and ".join(quote(header[at]) for at in found[:5])
    return f"{names} could each be the {_ROLES[role]}; give --{_ROLES[role]}-column"
