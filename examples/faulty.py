"""A binary heap that is right, and versions with one fault each.

xtreap fuzz --target examples.faulty:StopsShort
xtreap fuzz --target examples.faulty:ForgetsToRebuild --also delete_many
"""


class Heap:
    def __init__(self):
        self.entries = []  # (priority, key)
        self.positions = {}

    def update(self, key, priority):
        if key not in self.positions:
            self.insert(key, priority)
        elif priority < self.entries[self.positions[key]][0]:
            self.entries[self.positions[key]] = (priority, key)
            self.after_lowering(self.positions[key])

    def delete(self, key):
        position = self.positions[key]
        self.swap(position, len(self.entries) - 1)
        self.entries.pop()
        del self.positions[key]
        if position < len(self.entries):
            self.after_deleting(position)

    def extract_min(self):
        priority, key = self.entries[0]
        self.delete(key)
        return key, priority

    def __len__(self):
        return len(self.entries)

    def delete_many(self, keys):
        """For many keys, filtering the list and rebuilding it beats deleting each."""
        if 2 * len(keys) < len(self.entries):
            for key in keys:
                self.delete(key)
            return
        gone = set(keys)
        self.entries = [entry for entry in self.entries if entry[1] not in gone]
        self.positions = {key: position for position, (_, key) in enumerate(self.entries)}
        self.rebuild()

    def check(self):
        for position, entry in enumerate(self.entries[1:], 1):
            parent = self.entries[(position - 1) // 2]
            assert parent < entry, f"{entry} is below {parent}"

    def rebuild(self):
        for position in reversed(range(len(self.entries) // 2)):
            self.sift_down(position)

    def insert(self, key, priority):
        self.positions[key] = len(self.entries)
        self.entries.append((priority, key))
        self.sift_up(self.positions[key])

    def after_lowering(self, position):
        self.sift_up(position)

    def after_deleting(self, position):
        self.sift_up(position)
        self.sift_down(position)

    def sift_up(self, position, top=0):
        while position > top and self.entries[position] < self.entries[(position - 1) // 2]:
            self.swap(position, (position - 1) // 2)
            position = (position - 1) // 2

    def sift_down(self, position):
        while (child := 2 * position + 1) < len(self.entries):
            if child + 1 < len(self.entries) and self.entries[child + 1] < self.entries[child]:
                child += 1
            if self.entries[position] < self.entries[child]:
                return
            self.swap(position, child)
            position = child

    def swap(self, first, second):
        entries = self.entries
        entries[first], entries[second] = entries[second], entries[first]
        self.positions[entries[first][1]] = first
        self.positions[entries[second][1]] = second


class StopsShort(Heap):
    """A lowered key stops one level short of the root."""

    def after_lowering(self, position):
        self.sift_up(position, top=2)


class OnlySiftsDown(Heap):
    """The entry that fills a deleted one's place may have to rise, and does not."""

    def after_deleting(self, position):
        self.sift_down(position)


class ForgetsToRebuild(Heap):
    """What is left after a bulk removal is taken to be a heap still."""

    def rebuild(self):
        pass


class LosesItem(Heap):
    """The first item that would make it larger than 5,000 is lost."""

    lost = False

    def insert(self, key, priority):
        if len(self.entries) == 5000 and not self.lost:
            self.lost = True
        else:
            super().insert(key, priority)
