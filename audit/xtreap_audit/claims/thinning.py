"""A sequence that is hard for heaps which link trees of equal degree.

Such a heap is fast only while a tree's size is exponential in its degree. This sequence takes the
grandchildren away from every root, by lowering them. If the heap lets it, O(k³) operations leave k
trees of the degrees 0 to k - 1 on k(k + 1)/2 keys. It reads nothing of the heap.
"""

from collections.abc import Iterable
from itertools import count

from xtreap_spec.operations import ExtractMin, Operation, Update


def trees_within(updates: int) -> int:
    """The k for which there are about so many updates."""
    return max(2, round((6 * updates) ** (1 / 3)) - 2)


def thin_trees(trees: int) -> tuple[list[Operation], list[int]]:
    """The operations, and the positions of the three extractions that such trees make dear.

    The first looks at every root and can link none. The second removes a key that has taken all the
    roots as its children. The third takes apart the tree of the greatest degree, once it is alone.
    """
    keys, priorities = count(), count(0, -1)
    operations: list[Operation] = []
    families: list[list[int]] = []  # Each root and then its children, by rising degree.

    def to_front(key: int) -> int:
        operations.append(Update(key, next(priorities)))
        return key

    def remove(doomed: Iterable[int]) -> int:
        for key in doomed:
            to_front(key)
            operations.append(ExtractMin())
        return len(operations) - 1

    for _ in range(trees):
        for degree in reversed(range(len(families))):
            # A new key wins against each root of lower degree, and then loses against this one.
            for family in families[:degree]:
                to_front(family[0])
            families[degree].append(to_front(next(keys)))
            to_front(families[degree][0])
            remove([next(keys)])
        families.insert(0, [to_front(next(keys))])
    scan = remove([next(keys)])
    parent = to_front(next(keys))
    remove([next(keys)])
    release = remove([parent])
    remove(key for family in families[:-1] for key in reversed(family))
    return operations, [scan, release, remove(families[-1][:1])]
