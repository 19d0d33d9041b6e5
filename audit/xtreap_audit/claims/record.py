"""What the audit of a target adds to audit.json and to the report."""

from typing import TypedDict


class Closest(TypedDict):
    """A method's call that came nearest to its bound. `found_in` is a workload, or the search."""

    method: str
    share: float
    amortized: float
    bound: float
    size: int
    found_in: str
    trace: str


class Growth(TypedDict):
    """The mean cost at each of the sizes, and the function of N that fits them best."""

    method: str
    sizes: list[int]
    means: list[float]
    like: str


class Searched(TypedDict):
    sequences: int
    operations: int


class Counterexample(TypedDict):
    operations: int
    message: str
    trace: str


class TargetRecord(TypedDict):
    unit: str
    has_potential: bool
    search: Searched | None
    closest: list[Closest]
    growth: list[Growth]
    counterexample: Counterexample | None


def record_lines(record: TargetRecord) -> list[str]:
    """For the summary."""
    lines = []
    if search := record["search"]:
        lines.append(
            f"search: {search['sequences']:,} sequences, {search['operations']:,} operations"
        )
    if record["closest"]:
        lines.append("the most that cost + ΔΦ used of its bound:")
    for each in record["closest"]:
        lines.append(
            f"  {each['method']}: {each['share']:.0%}, {each['amortized']:.4g} of "
            f"{each['bound']:.4g} at size {each['size']:,} ({each['found_in']})"
        )
    if rows := record["growth"]:
        width = max(len(row["method"]) for row in rows)
        lines.append(f"mean {record['unit']} in a call, as N grows:")
        lines.append(f"  {'N':<{width}}" + "".join(f"{size:>10,}" for size in rows[0]["sizes"]))
        for row in rows:
            means = "".join(f" {mean:>9,.2f}" for mean in row["means"])
            like = "constant" if row["like"] == "1" else f"like {row['like']}"
            lines.append(f"  {row['method']:<{width}}{means}   looks {like}")
    if failure := record["counterexample"]:
        lines += ["", failure["message"], ""]
    return lines
