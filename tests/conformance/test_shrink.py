from random import Random

from xtreap_spec.operations import Delete, ExtractMin, Update
from xtreap_stateful.core.shrink import OutOfBudget, shrink

NOISE = [Update(key * 977, Random(key).getrandbits(60)) for key in range(300)]


def test_it_keeps_what_matters_and_makes_its_numbers_small():
    def deletes_a_held_key(steps):
        return any(
            isinstance(step, Update) and Delete(step.key) in steps[position:]
            for position, step in enumerate(steps)
        )

    steps = [*NOISE, Delete(977 * 50), ExtractMin(), *NOISE[:9]]
    assert shrink(steps, deletes_a_held_key) == [Update(0, 0), Delete(0)]


def test_no_one_step_can_be_dropped_from_the_result():
    def fails(steps):
        return sum(step.key for step in steps) % 7 == 3 and len(steps) > 4

    steps = [Delete(key) for key in range(59)]
    assert fails(steps)
    result = shrink(steps, fails, detours=50)
    assert fails(result)
    assert not any(fails(result[:i] + result[i + 1 :]) for i in range(len(result)))


def test_floats_stay_floats_and_other_steps_stay_as_they_are():
    [mark, update] = shrink(["mark", Update(9, 2.5), "other"], lambda steps: len(steps) > 1)
    assert (mark, repr(update.priority)) == ("mark", "0.0")


def test_the_budget_bounds_the_work():
    tried = []
    result = shrink(NOISE, lambda steps: tried.extend(steps) or len(steps) > 200, budget=2000)
    assert len(tried) <= 2000
    assert 200 < len(result) < 300


def test_the_predicate_can_end_the_search():
    def give_up(_steps):
        raise OutOfBudget

    assert shrink(NOISE, give_up) == NOISE
