"""The real bytes that this process has moved to and from disks."""

from pathlib import Path
from typing import NamedTuple


class Traffic(NamedTuple):
    read: int
    written: int

    def __sub__(self, earlier: "Traffic") -> "Traffic":
        return Traffic(self.read - earlier.read, self.written - earlier.written)


def disk_traffic(process: int | str = "self") -> Traffic:
    """Linux's counts; OSError elsewhere.

    A page counts as written when it is changed, and is counted off if it is discarded before it
    reaches the disk. So take the counts after closing a structure, to learn what did reach it.
    """
    lines = Path(f"/proc/{process}/io").read_text().splitlines()
    counts = {name: int(count) for name, count in (line.split(": ") for line in lines)}
    return Traffic(counts["read_bytes"], counts["write_bytes"] - counts["cancelled_write_bytes"])
