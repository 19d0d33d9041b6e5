"""An event simulation that reschedules: machines fail, and a failure moves other machines' times.

Each machine is a key, and the time of its next failure is the priority.

python examples/event_simulation.py
"""

from random import Random

from xtreap import PriorityQueue


def simulate(queue, machines, failures, seed):
    """The first failures, each as (machine, time)."""
    chance, history = Random(seed), []
    for machine in range(machines):
        queue.update(machine, chance.expovariate(1))
    while queue and len(history) < failures:
        machine, now = queue.extract_min()
        history.append((machine, now))
        queue.update(machine, now + chance.expovariate(1))  # It is repaired.
        queue.update((machine + 1) % machines, now + 0.9)  # Its neighbour fails by then, or sooner.
        other = chance.randrange(machines)
        if chance.random() < 0.1:
            queue.delete(other)  # Another is switched off,
        else:
            queue.set_priority(other, now + chance.expovariate(0.5))  # or serviced and started.
    return history


if __name__ == "__main__":
    with PriorityQueue(float, reinsert=True) as events:
        machine, time = simulate(events, machines=1000, failures=20_000, seed=1)[-1]
        print(f"failure 20,000 is of machine {machine} at {time:.3f}; {events.count()} are on")
