"""Costs and potentials are exact numbers. They become floats only to be shown."""

from fractions import Fraction
from typing import NamedTuple

Amount = int | Fraction


class Unit(NamedTuple):
    """`scale` of an amount make one of `name`: B cells are one transfer."""

    name: str
    scale: int = 1

    def of(self, amount: Amount) -> float:
        return float(amount / self.scale)

    def show(self, amount: Amount) -> str:
        return f"{self.of(amount):,.2f}".removesuffix(".00") + f" {self.name}"


def ceil_div(amount: int, parts: int) -> int:
    return -(-amount // parts)
