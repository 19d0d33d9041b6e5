"""The examples take the same steps on our queue as on pqdict."""

import runpy
from pathlib import Path

import networkx as nx
import pytest
from pqdict import pqdict

from xtreap import PriorityQueue

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
GEOMETRIES = [{}, {"lam": 64, "alpha": 1}]


class Reference(pqdict):
    """Values are (priority, key), so ties are broken as we break them."""

    def set_priority(self, key, priority):
        self[key] = priority, key

    def update(self, key, priority):
        self[key] = min((priority, key), self.get(key, (priority, key)))

    def delete(self, key):
        self.pop(key, None)

    def extract_min(self):
        key, (priority, _) = self.popitem()
        return key, priority


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_a_star_reopens_vertices_and_finds_the_distance(geometry):
    example = runpy.run_path(EXAMPLES / "a_star.py")
    arcs, estimate = example["terrain"](30, seed=2)
    problem = arcs, estimate, 0, len(arcs) - 1
    distance, order = example["a_star"](PriorityQueue(reinsert=True, **geometry), *problem)
    assert (distance, order) == example["a_star"](Reference(), *problem)
    assert len(order) > len(set(order)) + 100
    graph = nx.DiGraph((u, v, {"weight": w}) for u, out in enumerate(arcs) for v, w in out)
    assert distance == nx.dijkstra_path_length(graph, 0, len(arcs) - 1)


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_the_simulation_has_the_same_events(geometry):
    simulate = runpy.run_path(EXAMPLES / "event_simulation.py")["simulate"]
    queue, reference = PriorityQueue(float, reinsert=True, **geometry), Reference()
    history = simulate(queue, 400, 3000, seed=2)
    assert history == simulate(reference, 400, 3000, seed=2)
    assert (len(history), queue.count()) == (3000, len(reference))


@pytest.mark.parametrize(("name", "word"), [("a_star", "reopenings"), ("event_simulation", "on")])
def test_an_example_runs_as_a_program(name, word, capsys):
    runpy.run_path(EXAMPLES / f"{name}.py", run_name="__main__")
    assert capsys.readouterr().out.split()[-1] == word
