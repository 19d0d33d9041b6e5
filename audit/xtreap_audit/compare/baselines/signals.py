"""The one pass that moves signals down a bucket heap or a tournament tree.

Signals wait in three runs sorted by key, so a signal's kind takes no space: deletes, pushes and
updates. A key has at most a delete and then a push or an update, so no time stamp is needed either.
A push is an update that is known to have no live copy below it, and so never causes a delete.
"""

from xtreap.kernels.cells import INT_MAX, KEY, PRIORITY, Cell, Cells, kernel, load, store

Span = tuple[int, int]
Signals = tuple[Span, Span, Span]  # deletes, pushes, updates


@kernel
def apply(
    cells: Cells,
    incoming: Signals,
    bucket: Span,
    queued: Signals,
    out: tuple[int, int, int, int],
    limit: Cell,
    last_key: int,
    lowest: bool,
) -> tuple[Signals, Span, tuple[int, int, int, int]]:
    """Apply signals to a bucket, and merge those that go on with the older ones `queued` below.

    The bucket keeps the elements up to `limit`. `lowest` says that nothing is stored below it.
    `out` is where the deletes, pushes, updates and the bucket are written. Stop after `last_key`,
    and return what is left of the signals and of the bucket, and the ends of the output.
    """
    deletes, pushes, updates = incoming
    old_deletes, old_pushes, old_updates = queued
    delete_out, push_out, update_out, bucket_out = out
    while True:
        found, key = False, last_key
        for start, end in (deletes, pushes, updates, bucket, old_deletes, old_pushes, old_updates):
            if start < end and load(cells, start)[KEY] <= key:
                found, key = True, load(cells, start)[KEY]
        if not found:
            ends = (delete_out, push_out, update_out, bucket_out)
            return (deletes, pushes, updates), bucket, ends

        deletes, deleted, _ = take(cells, deletes, key, INT_MAX)
        bucket, held, priority = take(cells, bucket, key, INT_MAX)
        pushes, pushed, priority = take(cells, pushes, key, INT_MAX if deleted else priority)
        updates, updated, priority = take(cells, updates, key, priority)
        live = (held and not deleted) or pushed or updated
        stays = live and (priority, key) <= limit
        # A key in a bucket has no live copy below it, so a delete that finds it ends there.
        purges = not (lowest or held) and (deleted or (stays and not pushed))
        if stays:
            store(cells, bucket_out, (priority, key))
            bucket_out += 1

        sinks = live and not stays
        priority = priority if sinks else INT_MAX
        old_deletes, old_deleted, _ = take(cells, old_deletes, key, INT_MAX)
        old_pushes, old_pushed, least = take(cells, old_pushes, key, priority)
        old_updates, old_updated, least = take(cells, old_updates, key, least)
        if purges:
            old_pushed, old_updated, least = False, False, priority
        if purges or old_deleted:
            store(cells, delete_out, (0, key))
            delete_out += 1
        if old_pushed or (sinks and (held or pushed)):
            store(cells, push_out, (least, key))
            push_out += 1
        elif old_updated or sinks:
            store(cells, update_out, (least, key))
            update_out += 1


@kernel
def take(cells: Cells, run: Span, key: int, priority: int) -> tuple[Span, bool, int]:
    """Step over a run's first cell if it has the key. Say if so, and give the lower priority."""
    start, end = run
    if start < end:
        cell = load(cells, start)
        if cell[KEY] == key:
            return (start + 1, end), True, min(priority, cell[PRIORITY])
    return run, False, priority
