"""The paper's λ and α, which the queue and the repository tree share."""

from numbers import Real
from typing import Final

from xtreap.errors import InputError

MAX_LAM: Final = 2**40


def check_parameters(lam: float, alpha: float) -> None:
    for name, value in (("λ", lam), ("α", alpha)):
        if not isinstance(value, Real):
            raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not 2 <= lam <= MAX_LAM:
        raise InputError(f"λ must be from 2 to 2^40, not {lam}")
    if not 0 < alpha <= 1:
        raise InputError(f"α must be above 0 and at most 1, not {alpha}")
