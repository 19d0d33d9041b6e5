import os
import time
import unittest

import pytest

from xtreap_stateful import conformance_case


class Queue(dict):
    def update(self, key, priority):
        self[key] = min(priority, self.get(key, priority))

    def extract_min(self):
        key = min(self, key=self.get, default=None)
        return key, self.pop(key)


# pytest collects this as it would in a user's project.
TestQueue = conformance_case(Queue, delete=False, ties="fifo-insert", min_key=0, max_key=9)


def failures(case):
    result = unittest.TestResult()
    unittest.defaultTestLoader.loadTestsFromTestCase(case).run(result)
    assert (result.testsRun, result.errors) == (1, [])
    return "".join(text for _, text in result.failures)


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda: None, "wrong answer after 2 operations"),
        (lambda: os._exit(0), "crash after 2 operations"),
        (lambda: time.sleep(600), "hang after 2 operations"),
    ],
)
def test_a_local_class_fails_without_harm_to_the_runner(action, words):
    class Faulty(Queue):
        def extract_min(self):
            return action() if self else None

    assert words in failures(conformance_case(Faulty, delete=False, timeout=2))


def test_a_name_or_a_command_will_do(misfit):
    assert "wrong answer" in failures(conformance_case(misfit("Overwrites")[1]))
    command = misfit("Plain", program=True)[1]
    assert failures(conformance_case(command=command, min_key=0, max_key=3)) == ""


def test_the_flags_for_any_queue_are_keywords(queues, capsys):
    flags = {"also": ["is_empty"], "priorities": "float", "min_key": 0, "max_key": 5}
    assert (
        failures(conformance_case(queues.MaxFirst, max_first=True, decrease=False, **flags)) == ""
    )
    assert "not exercised: set_priority, peek_min, len, contains, upd" in capsys.readouterr().out
    assert "after 3 operations" in failures(conformance_case(queues.EmptyByEntries, **flags))


@pytest.mark.parametrize(
    "arguments",
    [{}, {"factory": 3}, {"factory": Queue, "runs": 0}, {"factory": Queue, "ties": "lifo"}],
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(ValueError):
        conformance_case(**arguments)
