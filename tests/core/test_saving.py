import copy
import errno
import io
import math
import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from xtreap import PriorityQueue
from xtreap.saving import records

FIXTURES = Path(__file__).with_name("saved")
LEAST, MOST = -(2**63), 2**63 - 1


def drained(queue):
    return list(zip(*(array.tolist() for array in queue.extract_many(MOST)), strict=True))


def small(**options):
    queue = PriorityQueue(**options)
    queue.update_many([1, 2, 3, LEAST], [30, 20, 10, 40])
    queue.extract_min()
    return queue


def through_a_file(queue, folder):
    queue.save(folder / "queue.xtq")
    return PriorityQueue.load(folder / "queue.xtq", directory=folder, ram_limit=2**24)


@pytest.mark.parametrize("reinsert", [False, True])
@pytest.mark.parametrize(
    "duplicate",
    [
        through_a_file,
        lambda queue, _: pickle.loads(pickle.dumps(queue)),
        lambda queue, _: copy.copy(queue),
        lambda queue, _: copy.deepcopy([queue])[0],
    ],
)
def test_a_duplicate_goes_on_as_the_original_does(tmp_path, duplicate, reinsert):
    chance = np.random.default_rng(0)
    queue = PriorityQueue(float, tmp_path, lam=2**12, reinsert=reinsert)
    for _ in range(3):
        queue.update_many(chance.integers(10**5, size=70_000), chance.normal(size=70_000))
        queue.extract_many(5000)
        queue.delete_many(chance.integers(10**5, size=1000))
    both = queue, duplicate(queue, tmp_path)
    assert both[0].count() == both[1].count() > 2**16
    later = chance.integers(10**5, size=9000), chance.normal(size=9000)
    for each in both:
        each.update_many(*later)
    assert drained(both[0]) == drained(both[1]) != []


def test_settings_and_extreme_values_are_kept(tmp_path):
    queue = PriorityQueue(float, lam=2.5, alpha=1, strict=True)
    queue.update_many([LEAST, MOST, 0], [math.inf, -math.inf, 5e-324])
    queue.delete(7)
    loaded = through_a_file(queue, tmp_path)
    assert loaded._queue.geometry == queue._queue.geometry
    with pytest.raises(ValueError, match="key 7 is retired"):
        loaded.update(7, 0)
    assert drained(loaded) == [(MOST, -math.inf), (0, 5e-324), (LEAST, math.inf)]
    assert not through_a_file(PriorityQueue(), tmp_path)


def test_files_and_pickles_of_format_1_open():
    queue = PriorityQueue.load(FIXTURES / "retiring-1.xtq")
    queue.update(3, 0)
    assert drained(queue) == [(2, 20), (1, 30), (LEAST, 40)]
    pickled = pickle.loads((FIXTURES / "returning-1.pickle").read_bytes())
    for queue in (PriorityQueue.load(FIXTURES / "returning-1.xtq"), pickled):
        queue.set_priority(3, 20.5)
        assert drained(queue) == [(2, 20.0), (3, 20.5), (1, 30.0), (LEAST, 40.0)]


def test_every_cut_and_every_changed_byte_is_refused(tmp_path):
    whole, path = (FIXTURES / "retiring-1.xtq").read_bytes(), tmp_path / "bad"
    cuts = [whole[:size] for size in range(len(whole))]
    changes = [cut + bytes([whole[len(cut)] ^ 16]) + whole[len(cut) + 1 :] for cut in cuts]
    for content in [*cuts, *changes, whole + b"\0"]:
        path.write_bytes(content)
        with pytest.raises(ValueError, match=r"cannot load .*bad.*(cut short|damaged|not a queue)"):
            PriorityQueue.load(path)


def framed(*content):
    records.write(file := io.BytesIO(), content)
    return file.getvalue()


SETTINGS = (
    b'{"priority_type": "float", "lam": 8.0, "alpha": 1.0, "strict": false, "reinsert": true}'
)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (pickle.dumps([1]), "not a queue"),
        (records.SIGNATURE + b"\2\0\0\0", "format 2.*newer"),
        (framed(), "settings"),
        (framed((b"S", b"[]")), "settings"),
        (framed((b"S", SETTINGS.replace(b"float", b"eval"))), "settings"),
        (framed((b"S", SETTINGS.replace(b"8.0", b"1.0"))), "λ must be"),
        (framed((b"S", SETTINGS), (b"R", bytes(8))), "kind b'R'"),
        (framed((b"S", SETTINGS), (b"E", b"\xff" * 16)), "NaN"),
        (framed((b"S", SETTINGS), (b"E", bytes(17))), "multiple"),
    ],
)
def test_a_foreign_or_newer_file_is_refused(tmp_path, content, words):
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(ValueError, match=words):
        PriorityQueue.load(tmp_path / "bad")


@pytest.mark.parametrize("nameless", [True, False])
def test_a_full_disk_leaves_the_old_file_and_the_queue(tmp_path, monkeypatch, nameless):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    if not nameless:
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    queue, path = small(), tmp_path / "queue.xtq"
    queue.save(path)
    old = path.read_bytes()
    queue.extract_min()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"cannot save: No space.*queue.xtq"):
        queue.save(path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], old)
    assert drained(queue) == [(1, 30), (LEAST, 40)]


def test_a_kill_while_saving_leaves_the_old_file(tmp_path):
    path = tmp_path / "queue.xtq"
    small().save(path)
    program = (
        "import resource, signal, sys, xtreap\n"
        "queue = xtreap.PriorityQueue(); queue.update_many(range(10**5), range(10**5))\n"
        "queue.count(); signal.signal(signal.SIGXFSZ, signal.SIG_DFL)\n"
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20)); queue.save(sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", program, path]).returncode == -signal.SIGXFSZ
    assert PriorityQueue.load(path).count() == 3


def test_a_link_and_the_permissions_stay(tmp_path):
    path, link = tmp_path / "queue.xtq", tmp_path / "link"
    path.touch(0o600)
    link.symlink_to(path)
    small().save(link)
    assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o600
    assert PriorityQueue.load(path).count() == 3


def test_a_path_that_cannot_be_used_is_named(tmp_path):
    with pytest.raises(OSError, match="not a regular file"):
        small().save(tmp_path)
    with pytest.raises(FileNotFoundError, match=r"cannot save.*absent/queue"):
        small().save(tmp_path / "absent" / "queue")
    with pytest.raises(FileNotFoundError):
        PriorityQueue.load(tmp_path / "absent")
