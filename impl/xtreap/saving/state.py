"""A queue's settings, elements and retired keys as records, and back."""

import json
from collections.abc import Iterator
from typing import BinaryIO, Final, NamedTuple

import numpy as np

from xtreap.facade import codec
from xtreap.memory.signals import refuse_if_interrupted
from xtreap.saving import records
from xtreap.saving.records import Record
from xtreap.structure.queue import Queue

_SETTINGS, _ELEMENTS, _RETIRED = b"S", b"E", b"R"
_BATCH: Final = records.MOST_BYTES // 16
_TYPES: Final[dict[str, type]] = {"int": int, "float": float}
_ELEMENT: Final = {
    name: np.dtype([("key", "<i8"), ("priority", code)])
    for name, code in (("int", "<i8"), ("float", "<f8"))
}


class Settings(NamedTuple):
    priority_type: str
    lam: float
    alpha: float
    strict: bool
    reinsert: bool

    @property
    def type(self) -> type:
        return _TYPES[self.priority_type]


def write(file: BinaryIO, queue: Queue, settings: Settings) -> None:
    decode = codec(settings.type).array

    def state() -> Iterator[Record]:
        yield _SETTINGS, json.dumps(settings._asdict()).encode()
        for run in held:
            for start in range(run.start, run.end, _BATCH):
                refuse_if_interrupted()
                words, keys = queue.memory.get(start, min(run.end, start + _BATCH))
                elements = np.empty(len(keys), _ELEMENT[settings.priority_type])
                elements["key"], elements["priority"] = keys, decode(words)
                yield _ELEMENTS, elements.tobytes()
        for keys in queue.retired.batches():
            refuse_if_interrupted()
            yield _RETIRED, keys.astype("<i8").tobytes()

    with queue.contents() as held:
        records.write(file, state())


def read_settings(saved: Iterator[Record]) -> Settings:
    kind, content = next(saved, (b"", b""))
    try:
        settings = Settings(**json.loads(content))
        kinds = [type(value) for value in settings]
        if kind == _SETTINGS and kinds == [str, float, float, bool, bool] and settings.type:
            return settings
    except (ValueError, TypeError, KeyError, RecursionError):
        pass
    raise ValueError("it is damaged: it does not begin with settings")


def read_state(saved: Iterator[Record], queue: Queue, settings: Settings) -> None:
    """Fill a new queue. The elements come first, so none of them is taken for a ghost."""
    encode = codec(settings.type).words
    for kind, content in saved:
        if kind == _ELEMENTS:
            elements = np.frombuffer(content, _ELEMENT[settings.priority_type])
            queue.update_many(elements["key"].astype(np.int64), encode(elements["priority"]))
        elif kind == _RETIRED and not settings.reinsert:
            queue.retired.add_keys(np.frombuffer(content, "<i8").astype(np.int64))
        else:
            raise ValueError(f"it is damaged: a record has the kind {kind!r}")
