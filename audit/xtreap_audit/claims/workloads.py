"""Our workloads, fitted to what a target's flags allow."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import Final

from xtreap.errors import InputError
from xtreap_audit.claims.thinning import thin_trees, trees_within
from xtreap_audit.workloads.catalog import AUDITED
from xtreap_audit.workloads.generated import SPAN, check_arguments
from xtreap_spec.operations import Delete, ExtractMin, Operation, SetPriority, Update
from xtreap_spec.rep import Priority
from xtreap_stateful.conformance.calls import Call, Check, Contains, IsEmpty, Len
from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.generate import Generator, Plan
from xtreap_stateful.conformance.judge import Judge
from xtreap_stateful.conformance.moves import Moves
from xtreap_stateful.core import rewrites
from xtreap_stateful.core.calls import ExtractMany, PeekMin

# These are only for targets.
SUMMARIES: Final = {
    "mixed": "with --target or --exec: the small traces of xtreap fuzz, with every method",
    "every-method": "with --target or --exec: N insertions, then each method N/4 times",
    "thin-trees": "with --target or --exec: lowers the grandchildren of a linking heap's roots",
}
NAMES: Final = (*SUMMARIES, *AUDITED)


def missing_flag(name: str, contract: Contract) -> str | None:
    """What the flags lack for the workload to be what its name says."""
    if name in AUDITED and AUDITED[name].reinsert and contract.retired != "return":
        return "--retired return"
    needs = {
        "retired": contract.retired == "avoid" and "--retired stay or --retired return",
        "return-reschedule": "set_priority" not in contract.also and "--also set_priority",
        "delete": not contract.delete and "a queue with delete",
    }
    if name in ("decrease-key", "thin-trees") and not contract.decrease:
        return "a queue without --no-decrease"
    return needs.get(name) or None


def workload(name: str, n: int, seed: int, contract: Contract) -> list[Call]:
    """It has about `n` updates, and ends with an empty queue."""
    check_arguments(n, seed)
    if flag := missing_flag(name, contract):
        raise InputError(f"the workload {name} needs {flag}")
    script, random = _Script(contract), Random(f"{name}/{seed}")
    if name == "mixed":
        for size in _growing(n // 2):
            script.extend(Generator(random, script.spec, Plan(size)).calls())
    elif name == "every-method":
        script.extend(_every_method(n, random, script))
    elif name == "thin-trees":
        script.extend(fitted(thin_trees(trees_within(n))[0], contract))
    else:
        script.extend(fitted(AUDITED[name](n, seed), contract))
    script.extend([ExtractMin()] * (len(script.spec) + 1))
    return script.calls


def fitted(operations: Iterable[Operation], contract: Contract) -> list[Call]:
    """With small numbers in the same order, inside the contract's ranges.

    In a narrow range priorities come to tie, and keys to be used twice.
    """
    calls: list[Call] = list(operations)
    keys, priorities = rewrites.keys_of(calls), rewrites.priorities_of(calls)
    start, room = _window(contract.min_key, contract.max_key, len(keys), 0)
    new_keys = {key: int(start + rank % room) for rank, key in enumerate(keys)}
    # The search needs free priorities on both sides.
    start, room = _window(*contract.priority_range, len(priorities), len(priorities))
    levels: dict[Priority, Priority] = {}
    for rank, old in enumerate(reversed(priorities) if contract.max_first else priorities):
        if contract.priorities == "float":
            levels[old] = min(start + rank * (room / len(priorities)), contract.priority_range[1])
        else:
            levels[old] = start + rank * room // len(priorities)
    return rewrites.replaced(calls, new_keys, levels)


def _window(least: Priority, most: Priority, count: int, wish: int) -> tuple[Priority, Priority]:
    """The start, near `wish`, and the width of a stretch for so many numbers."""
    width = min(count, most - least + isinstance(least, int))
    return max(least, min(wish, most - width + isinstance(least, int))), width


class _Script:
    """Keeps the calls that the contract allows, if ties go as in the spec."""

    def __init__(self, contract: Contract) -> None:
        self._judge = Judge(contract)
        self.spec = self._judge.spec
        self.calls: list[Call] = []

    def extend(self, calls: Iterable[Call | None]) -> None:
        for call in calls:
            # The runner says when the invariant is checked.
            if call is None or call == Check() or (kept := self._judge.admit(call)) is None:
                continue
            self.calls.append(kept)
            if isinstance(kept, ExtractMin | ExtractMany):
                for _ in range(kept.count if isinstance(kept, ExtractMany) else 1):
                    self.spec.extract_min()


def _growing(total: int) -> Iterator[int]:
    size = 1
    while total > 0:
        yield size
        total, size = total - size, size + 1 + size // 8


def _every_method(n: int, random: Random, script: _Script) -> Iterator[Call | None]:
    contract, quarter = script.spec.contract, max(1, n // 4)
    keys = random.sample(range(n), n)
    drawn = [random.randrange(SPAN) for _ in keys]
    plain: list[Operation] = [*map(Update, keys, drawn), ExtractMin()]
    for place in random.choices(range(n), k=quarter):
        plain.append(Update(keys[place], random.randint(0, drawn[place])))
    plain += map(Delete, random.sample(keys, quarter))
    calls = fitted(plain, contract)
    yield from calls[:-quarter]
    moves = Moves(random, script.spec, 8)
    for call in calls[:quarter]:
        assert isinstance(call, Update)
        yield from (Len(), IsEmpty(), PeekMin(), Contains(call.key))
        if "set_priority" in contract.also:
            other = random.choice(calls[:n])
            assert isinstance(other, Update)
            yield SetPriority(call.key, other.priority)
    yield from calls[-quarter:]
    for name in ("update_many", "meld", "delete_many", "extract_many"):
        if name in contract.also:
            yield from (getattr(moves, name)() for _ in range(2))
