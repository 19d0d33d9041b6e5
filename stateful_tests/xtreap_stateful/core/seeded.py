"""Runs a state machine so that its seed alone decides what it does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pkgutil import resolve_name
from typing import Final
from unittest import mock

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, settings
from hypothesis.stateful import RuleBasedStateMachine, run_state_machine_as_test

from xtreap.errors import InputError

# The one private part of Hypothesis that is used.
_PROVIDER: Final = "hypothesis.internal.conjecture.providers:HypothesisProvider"
_DRAW: Final = "_maybe_draw_constant"


def run_seeded(
    factory: Callable[[], RuleBasedStateMachine], seed: int, examples: int, steps: int
) -> None:
    """Raise the first failure, unshrunk. The first of the `examples` is the simplest there is."""
    chosen = settings(
        max_examples=examples,
        stateful_step_count=steps,
        phases=[Phase.generate],
        derandomize=False,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        print_blob=False,
        verbosity=Verbosity.quiet,
        suppress_health_check=list(HealthCheck),
    )

    @hypothesis.seed(seed)
    def machine() -> RuleBasedStateMachine:
        return factory()

    with without_harvested_constants():
        # Hypothesis documents that any callable will do, but annotates a class.
        run_state_machine_as_test(machine, settings=chosen)  # type: ignore[arg-type]


@contextmanager
def without_harvested_constants() -> Iterator[None]:
    """Hypothesis mixes into its draws the literals of whichever modules are loaded.

    Those differ between a worker and the main process, and no setting turns this off.
    """
    try:
        provider = resolve_name(_PROVIDER)
        getattr(provider, _DRAW)
    except (ImportError, AttributeError):
        raise InputError(
            f"Hypothesis {hypothesis.__version__} has no {_PROVIDER}.{_DRAW}, so a seed would "
            "not decide a run; install the version in constraints.txt"
        ) from None
    with mock.patch.object(provider, _DRAW, _no_constant):
        yield


def _no_constant(*arguments: object, **options: object) -> None:
    return None
