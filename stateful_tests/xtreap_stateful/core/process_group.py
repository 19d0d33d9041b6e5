"""A group of child processes that cannot outlive the process that made it."""

import os
import signal
import subprocess
from contextlib import suppress


class ProcessGroup:
    """Start children with `process_group=group.id`; their own children join by themselves.

    The group's leader is a shell that waits on a pipe from us and then kills the group. The pipe
    closes however we end, even by SIGKILL. Ctrl-C at a terminal reaches us but not the group.
    """

    def __init__(self) -> None:
        self._leader = subprocess.Popen(
            ["/bin/sh", "-c", "read line; kill -s KILL 0"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )
        self.id = self._leader.pid

    def join(self) -> None:
        """Enter the group from a forked child, whose copy of the pipe would keep it open."""
        os.setpgid(0, self.id)
        self._close_pipe()

    def kill(self) -> None:
        # Until the leader is waited for, no other process can be given its number.
        if self._leader.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.id, signal.SIGKILL)
            self._close_pipe()
            self._leader.wait()

    def _close_pipe(self) -> None:
        if self._leader.stdin is not None:
            self._leader.stdin.close()


def describe_exit(status: int) -> str:
    """How a process ended, from its status in the convention of `subprocess`."""
    if status >= 0:
        return f"exited with status {status}"
    try:
        return f"was killed by {signal.Signals(-status).name}"
    except ValueError:
        return f"was killed by signal {-status}"
