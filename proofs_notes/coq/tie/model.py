"""The extracted model: compiled with a counter in every branch, and run as a process."""

import re
import shutil
import subprocess
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Final, NamedTuple

from tie.sequences import Single
from xtreap.structure.geometry import BufferSizes, Geometry, LevelSizes, Shape
from xtreap_spec.operations import Delete, ExtractMin, SetPriority, Update

HERE: Final = Path(__file__).parent
EXTRACTED: Final = HERE.parents[2] / "build" / "coq"
# All of model/ but Legal, which is no step, and Loop, where a loop would run out of rounds.
COUNTED: Final = (
    *("Runs", "Batch", "Policy", "Parts", "BaseCase", "Row", "Level"),
    *("Buffer0", "Spine", "Queue0"),
)


class Broken(Exception):
    """The model and the code differ."""


class Branch(NamedTuple):
    place: str
    taken: int


def compile_model(folder: Path, edit: tuple[str, str, str] | None = None) -> None:
    """An `edit` plants a fault: in a module, it replaces the one match of a pattern."""
    for source in (*EXTRACTED.glob("*.ml"), *EXTRACTED.glob("*.mli"), HERE / "driver.ml"):
        shutil.copy(source, folder)
    if edit is not None:
        path = folder / f"{edit[0]}.ml"
        text, found = re.subn(edit[1], edit[2], path.read_text())
        if found != 1:
            raise ValueError(f"{path.name} has {found} matches of {edit[1]}")
        path.write_text(text)
    names = sorted(path.name for path in folder.glob("*.ml*"))
    ordered = _run(folder, "ocamldep", "-sort", *names).split()
    _run(folder, "ocamloptp", "-P", "im", "-w", "-a", "-o", "model", *ordered)


def branches(folder: Path) -> Iterator[Branch]:
    """Each arm of an `if` or a `match`, as OCaml's profiler counted it in the runs that ended."""
    for module in COUNTED:
        function = ""
        for line in _run(folder, "ocamlprof", f"{module}.ml").splitlines():
            if start := re.match(r"let (?:rec )?(\w+)", line):
                function = start[1]
            for taken in re.findall(r"\(\* (\d+) \*\)", line):
                yield Branch(f"{module}.{function}: {line.strip()}", int(taken))


class Model:
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin is not None
        assert process.stdout is not None
        self._in, self._out = process.stdin, process.stdout
        self._geometry = Geometry()
        self._storeys = 0

    def start(self, geometry: Geometry, reinsert: bool) -> None:
        self._geometry, self._storeys = geometry, 0
        garbage = Fraction(geometry.garbage).limit_denominator(1000).as_integer_ratio()
        self._demand_legal(f"G {_numbers(geometry.head, *garbage, reinsert)}")

    def need(self, storeys: int) -> None:
        """A geometry has storeys without end, so the model gets them as the spine grows."""
        while self._storeys < storeys:
            buffer, level = self._geometry.storey(self._storeys)
            self._demand_legal(f"S {_storey(buffer, level)}")
            self._storeys += 1

    def perform(self, call: Single) -> list[int]:
        """The answer and the state that follows."""
        match call:
            case Update(key, priority):
                return self._ask(f"u {_numbers(key, int(priority))}")
            case SetPriority(key, priority):
                return self._ask(f"s {_numbers(key, int(priority))}")
            case Delete(key):
                return self._ask(f"d {_numbers(key)}")
        return self._ask("e" if isinstance(call, ExtractMin) else "p")

    def _demand_legal(self, line: str) -> None:
        if self._ask(line) != [1]:
            raise Broken(f"{self._geometry} does not meet the theorem's conditions")

    def _ask(self, line: str) -> list[int]:
        self._in.write(f"{line}\n".encode())
        self._in.flush()
        count = array("q", self._out.read(8))
        if not count:
            raise Broken("the model has stopped")
        return array("q", self._out.read(8 * count[0])).tolist()


@contextmanager
def running(folder: Path) -> Iterator[Model]:
    pipe = subprocess.PIPE
    with subprocess.Popen([folder / "model"], cwd=folder, stdin=pipe, stdout=pipe) as process:
        yield Model(process)


def _run(folder: Path, *command: str) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def _numbers(*numbers: int) -> str:
    return " ".join(f"{number:b}" for number in numbers)


def _storey(buffer: BufferSizes, level: LevelSizes) -> str:
    sizes = level.capacity, level.spread, level.least, level.load, level.share, level.sub.capacity
    return f"{_numbers(buffer.fill, buffer.rear, *sizes)} {_shape(level.sub)}"


def _shape(shape: Shape) -> str:
    bottom = shape.buffers[-1]
    if shape.sub is None:
        return f"c {_numbers(bottom.fill, bottom.front, shape.capacity)}"
    over = (f"o {_storey(*storey)}" for storey in zip(shape.buffers, shape.levels, strict=False))
    return f"{' '.join(over)} b {_numbers(bottom.fill, bottom.rear)}"
