"""The priorities that arcs offer."""

from xtreap.kernels.contracts.contract import Contract
from xtreap.kernels.offers import DEPTH_FIRST, FLOATS, INFINITY, INTEGERS, MAX_WIDTH


def may_offer(rule: int, priority: int, number: int, vertex: int) -> bool:
    return 0 <= rule <= FLOATS and (
        priority < 0
        if rule == INTEGERS
        else 0 <= priority < INFINITY
        if rule == FLOATS
        else 0 <= vertex < 1 << MAX_WIDTH
        and 0 <= (number if rule == DEPTH_FIRST else priority >> MAX_WIDTH) < 1 << MAX_WIDTH
    )


def is_weight(rule: int, weight: int) -> bool:
    return weight >= 0 if rule == INTEGERS else rule != FLOATS or 0 <= weight <= INFINITY


offer = Contract(
    "It is the distance, the depth and parent, or the negated number and parent, by the rule.",
    example=([], (INTEGERS, -9, 0, 0, 4)),
    requires="may_offer(rule, priority, number, vertex) and is_weight(rule, weight)",
    ensures="""
        rule != INTEGERS or result == priority + weight
        rule != FLOATS or weight != INFINITY or result == INT_MAX
        rule != FLOATS or weight == INFINITY or result == add_floats(priority, weight)
        rule != BREADTH_FIRST or result == (priority // (1 << 31) + 1) * (1 << 31) + vertex
        rule != DEPTH_FIRST or result == -(number * (1 << 31) + vertex)
    """,
)

add_floats = Contract(
    "The sum of two floats is at least each of them. `--deep` shows that it is IEEE 754's.",
    example=([], (0x3FB999999999999A, 0x3FC999999999999A)),
    requires="0 <= first < INFINITY and 0 <= second < INFINITY",
    ensures="max(first, second) <= result <= INFINITY",
)
