"""Runs tasks on a Dask cluster. This is the only module that imports Dask.

Dask runs tasks in threads, which CrossHair, Z3 and Hypothesis do not all bear. So each Dask thread
hands its tasks to a worker process of its own, the same that `--jobs` uses.
"""

# Dask's client has few annotations.
# mypy: allow-untyped-calls

import logging
import threading
import time
import uuid
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice

from distributed import Client, Future, KilledWorker, wait

from xtreap.errors import InputError
from xtreap_cli.fingerprint import fingerprint
from xtreap_cli.worker_process import Lost, Worker

# How long a scheduler may take to answer, and how long a cluster may be without any worker.
_CONNECT_SECONDS = 10.0
_WORKER_SECONDS = 30.0

# On the cluster's side: the worker processes, by campaign and Dask thread.
_workers: dict[tuple[str, int], Worker] = {}


def run_on_cluster(
    tasks: Iterator[tuple[int, bytes]], address: str
) -> Generator[tuple[int, bytes | Lost], None, None]:
    campaign = uuid.uuid4().hex
    pending: dict[Future[bytes | Lost], int] = {}
    checked: set[str] = set()
    with _connect(address) as client:
        try:
            while threads := _count_threads(client):
                _check_versions(client, checked)
                for index, task in islice(tasks, max(0, threads - len(pending))):
                    pending[client.submit(_run, campaign, fingerprint(), task, pure=False)] = index
                if not pending:
                    return
                with suppress(TimeoutError, CancelledError):
                    wait(list(pending), timeout=1.0, return_when="FIRST_COMPLETED")
                for future in [future for future in pending if future.done()]:
                    yield pending.pop(future), _reply(future)
            gone = Lost(f"the cluster at {address} has no worker, or is gone")
            yield from ((index, gone) for index in pending.values())
            yield from ((index, gone) for index, _ in tasks)
        finally:
            with suppress(Exception):  # The cluster may be gone, and its processes with it.
                if client.status == "running":
                    client.cancel(list(pending))
                    client.run(_dismiss, campaign, on_error="ignore")


def _connect(address: str) -> Client:
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
    try:
        return Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _count_threads(client: Client) -> int:
    """Wait for the cluster to have a worker; 0 if none comes."""
    deadline = time.monotonic() + _WORKER_SECONDS
    while time.monotonic() < deadline and client.status != "closed":
        with suppress(OSError):
            if client.status == "running" and (threads := sum(client.nthreads().values())):
                return int(threads)
        time.sleep(0.2)
    return 0


def _check_versions(client: Client, checked: set[str]) -> None:
    """Refuse a cluster with other code than ours. `checked` has the workers that were asked."""
    with suppress(OSError):  # If the cluster is gone, its tasks are reported as lost.
        if not checked:
            try:
                client.run_on_scheduler(fingerprint)
            except OSError:
                raise
            except Exception as error:  # It unpickles our tasks, so it needs the package.
                raise _mismatch("the Dask scheduler", error) from None
        if new := list(client.nthreads().keys() - checked):
            for worker, theirs in client.run(fingerprint, workers=new, on_error="return").items():
                if theirs != fingerprint() and not isinstance(theirs, OSError):
                    raise _mismatch(f"the Dask worker {worker}", theirs)
            checked.update(new)


def _mismatch(who: str, theirs: object, ours: str | None = None) -> InputError:
    found = f"xtreap {theirs}" if isinstance(theirs, str) else "no xtreap, or another version"
    return InputError(
        f"{who} has {found}, and this command is xtreap {ours or fingerprint()}; "
        "install the same version on the whole cluster"
    )


def _reply(future: "Future[bytes | Lost]") -> bytes | Lost:
    try:
        return future.result()
    except (KilledWorker, CancelledError, OSError) as error:
        return Lost(f"the cluster lost the task ({type(error).__name__})")
    except (ImportError, TypeError) as error:
        raise _mismatch("a Dask worker", error) from None


def _run(campaign: str, version: str, task: bytes) -> bytes | Lost:
    if version != fingerprint():  # This worker joined after the latest check.
        raise _mismatch("a Dask worker", fingerprint(), version)
    slot = campaign, threading.get_ident()
    if slot not in _workers:
        _workers[slot] = Worker()
    worker = _workers[slot]
    worker.send(task)
    while not worker.ready(1.0):
        pass
    reply = worker.receive()
    if isinstance(reply, Lost):
        _workers.pop(slot, None)
    return reply


def _dismiss(campaign: str) -> None:
    workers = [_workers.pop(slot, None) for slot in list(_workers) if slot[0] == campaign]
    for worker in filter(None, workers):
        worker.stop()
