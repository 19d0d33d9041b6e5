"""A* with reopening: a vertex that was extracted comes back when a shorter way to it is found.

That happens when the estimate never overstates a distance, but jumps from one vertex to the next.

python examples/a_star.py
"""

from random import Random

from xtreap import PriorityQueue


def a_star(queue, arcs, estimate, source, target):
    """The distance to the target, or None, and the vertices in the order of their extraction."""
    distance, extracted = {source: 0}, []
    queue.update(source, estimate[source])
    while queue:
        vertex, _ = queue.extract_min()
        extracted.append(vertex)
        if vertex == target:
            return distance[target], extracted
        for neighbour, length in arcs[vertex]:
            through = distance[vertex] + length
            if neighbour not in distance or through < distance[neighbour]:
                distance[neighbour] = through
                queue.update(neighbour, through + estimate[neighbour])
    return None, extracted


def terrain(side, seed):
    """A grid's arcs, and estimates of the way to its last vertex, of which half are just 0."""
    chance, arcs, estimate = Random(seed), [], []
    for row in range(side):
        for column in range(side):
            around = [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]
            inside = [r * side + c for r, c in around if 0 <= r < side and 0 <= c < side]
            arcs.append([(vertex, chance.randint(10, 30)) for vertex in inside])
            estimate.append(chance.choice([0, 10]) * (2 * side - 2 - row - column))
    return arcs, estimate


if __name__ == "__main__":
    with PriorityQueue(reinsert=True) as open_set:
        length, order = a_star(open_set, *terrain(60, seed=1), 0, 60 * 60 - 1)
    print(f"distance {length}, with {len(order) - len(set(order))} reopenings")
