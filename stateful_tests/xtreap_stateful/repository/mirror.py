"""Runs the spec beside a repository tree, through the public class, and compares them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, Self

from xtreap.repository.events import BoxEvent
from xtreap.repository.geometry import BoxGeometry, BoxShape
from xtreap.repository.tree import NO_ROOM, Tree
from xtreap.repository_tree import RepositoryTree
from xtreap_invariants.repository.capture import capture_tree
from xtreap_invariants.repository.check import check_tree
from xtreap_spec import repository as model
from xtreap_spec import repository_snapshot as snapshot
from xtreap_stateful.core.batches import Batch
from xtreap_stateful.core.calls import Ration
from xtreap_stateful.core.census import Census
from xtreap_stateful.core.rationed import MEMORIES
from xtreap_stateful.core.subject import Mirror, WrongAnswer

# A campaign that misses one of these has not tested the deep parts.
DEEP_STATES: Final = (
    "x-box: element at recursion depth 2",
    "x-box: extraction at recursion depth 2",
    "x-box: three boxes in the chain",
    "x-box: element in a middle buffer",
    "x-box: element in an output buffer",
    "x-box: extraction from a pile",
    "x-box: indexed guide",
    "x-box: split of a recursive sub-box",
    *(f"x-box: {event.value.replace('_', ' ')}" for event in BoxEvent),
)


@dataclass(frozen=True)
class Insert:
    key: int
    value: int


@dataclass(frozen=True)
class InsertMany(Batch):
    """Equal values are passed as one."""

    pairs: tuple[model.Pair, ...]
    name = "insert_many"
    part = Insert

    def parts(self) -> Sequence[Insert]:
        return [Insert(*pair) for pair in self.pairs]

    @classmethod
    def of(cls, parts: Sequence[Insert]) -> Self:
        return cls(tuple((part.key, part.value) for part in parts))


@dataclass(frozen=True)
class Extract:
    key: int


TreeCall = Insert | InsertMany | Extract | Ration


@dataclass(frozen=True)
class TreeSetup:
    geometry: BoxGeometry
    memory: str = "plain"


class TreeMirror(Mirror[TreeCall]):
    """`state` is the spec's."""

    def __init__(self, setup: TreeSetup, census: Census) -> None:
        super().__init__(census)
        self.memory = MEMORIES[setup.memory]()
        self.engine = Tree(self.memory, setup.geometry, self._observe)
        self.tree = RepositoryTree.__new__(RepositoryTree)
        self.tree._attach(self.engine)
        self.state = model.EMPTY

    def close(self) -> None:
        self.tree.close()

    def play(self, call: TreeCall) -> tuple[()]:
        self.apply(call)
        return ()

    def apply(self, call: TreeCall) -> bool:
        """Return whether it was accepted. A call may fail only if it was refused space."""
        self.history.append(call)
        refusals = self.memory.refusals
        try:
            self._perform(call)
        except NO_ROOM:
            if self.memory.refusals == refusals:
                raise
            return False
        return True

    def check(self) -> None:
        self.checked()

    def checked(self) -> snapshot.Tree:
        """Check every invariant, and that the tree stands for the spec's multiset."""
        self.census.steps += 1
        picture = capture_tree(self.engine)
        check_tree(picture, self.memory.used, self.census.checks)
        held = snapshot.abstraction(picture)
        if held != self.state or len(self.tree) != len(self.state):
            odd = sorted({*held} ^ {*self.state})[:3]
            raise WrongAnswer(
                f"the tree holds {len(held)} pairs and the spec {len(self.state)}; "
                f"in only one of them: {odd}"
            )
        self.census.states.update(f"x-box: {state}" for state in _states(picture))
        return picture

    def _perform(self, call: TreeCall) -> None:
        match call:
            case Insert(key, value):
                self.tree.insert(key, value)
                self.state = model.insert(self.state, key, value)
                self.census.operations += 1
            case InsertMany(pairs):
                keys, values = [key for key, _ in pairs], [value for _, value in pairs]
                self.tree.insert_many(keys, values[0] if len(set(values)) == 1 else values)
                self.state = model.insert_many(self.state, pairs)
                self.census.operations += len(pairs)
            case Extract(key):
                answer = self.tree.extract(key)
                self.state, due = model.extract(self.state, key)
                self.census.operations += 1
                if answer != due:
                    raise WrongAnswer(f"the key {key} gives {answer}, and in the spec {due}")
            case Ration(granted, refused):
                self.memory.ration(granted, refused)

    def _observe(self, event: BoxEvent, shape: BoxShape | None, amount: int) -> None:
        self.census.states[f"x-box: {event.value.replace('_', ' ')}"] += 1
        if event is BoxEvent.SPLIT and shape is not None and shape.sub is not None:
            self.census.states["x-box: split of a recursive sub-box"] += 1


def _has_tombstone(tree: snapshot.Tree, buffers: list[snapshot.Buffer]) -> bool:
    return any(value == tree.tombstone for each in buffers for value, _ in each.elements)


def _states(tree: snapshot.Tree) -> set[str]:
    states = {"three boxes in the chain"} if len(tree.boxes) >= 3 else set()
    boxes, depth = list(tree.boxes), 0
    while boxes:
        own = [each for box in boxes for each in snapshot.buffers(box)]
        if depth >= 2 and any(each.elements for each in own):
            states.add(f"element at recursion depth {depth}")
        if depth >= 2 and _has_tombstone(tree, own):
            states.add(f"extraction at recursion depth {depth}")
        if _has_tombstone(tree, [box.buffer for box in boxes if isinstance(box, snapshot.Pile)]):
            states.add("extraction from a pile")
        bases = [box for box in boxes if isinstance(box, snapshot.BaseCase)]
        if any(len(layer.buffers) > 1 for box in bases for layer in box.layers):
            states.add("indexed guide")
        recursive = [box for box in boxes if isinstance(box, snapshot.XBox)]
        if any(box.levels[1].buffer.elements for box in recursive):
            states.add("element in a middle buffer")
        if any(box.output.elements for box in recursive):
            states.add("element in an output buffer")
        boxes = [sub for box in recursive for level in box.levels for sub in level.boxes]
        depth += 1
    return states
