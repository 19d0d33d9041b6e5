"""A binary heap with the textbook's potential: an insertion pays for its own extraction.

xtreap audit --target examples.binary_heap:Heap

The cost is 1 for a call and 1 for each comparison. Φ is twice the sum of the entries' depths, so a
removal frees enough of it to sift down from the root, and its amortized cost is 1.
"""


def depth(place):
    return (place + 1).bit_length() - 1


class Heap:
    def __init__(self):
        self._entries = []  # (priority, key); the children of i are at 2i + 1 and 2i + 2
        self._places = {}
        self._work = 0

    def update(self, key, priority):
        self._work += 1
        entry = priority, key
        if key not in self._places:
            self._entries.append(entry)
            self._sift_up(entry, len(self._entries) - 1)
        elif self._less(entry, self._entries[self._places[key]]):
            self._sift_up(entry, self._places[key])

    def delete(self, key):
        self._work += 1
        place, last = self._places.pop(key), self._entries.pop()
        if place < len(self._entries) and self._sift_up(last, place) == place:
            self._sift_down(last, place)

    def extract_min(self):
        if not self._entries:
            return None
        priority, key = self._entries[0]
        self.delete(key)
        return key, priority

    def cost(self):
        return self._work

    def potential(self):
        # An entry has one step of depth for each level above it.
        size = len(self._entries)
        return 2 * sum(size - (2**level - 1) for level in range(1, size.bit_length()))

    def bound(self, operation, size):
        return 1 + 3 * depth(size) if operation == "update" else 1

    def check(self):
        entries = self._entries
        assert all(entries[(at - 1) // 2] < entries[at] for at in range(1, len(entries))), entries

    def _less(self, first, second):
        self._work += 1
        return first < second

    def _put(self, entry, place):
        self._entries[place] = entry
        self._places[entry[1]] = place

    def _sift_up(self, entry, place):
        while place and self._less(entry, self._entries[parent := (place - 1) // 2]):
            self._put(self._entries[parent], place)
            place = parent
        self._put(entry, place)
        return place

    def _sift_down(self, entry, place):
        entries = self._entries
        while (child := 2 * place + 1) < len(entries):
            if child + 1 < len(entries) and self._less(entries[child + 1], entries[child]):
                child += 1
            if not self._less(entries[child], entry):
                break
            self._put(entries[child], place)
            place = child
        self._put(entry, place)
