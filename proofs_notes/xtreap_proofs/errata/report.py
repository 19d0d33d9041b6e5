"""A result as text and as JSON."""

from collections import Counter
from collections.abc import Iterator, Sequence

from xtreap_proofs.errata.entry import Kind, Result


def record(result: Result) -> dict[str, object]:
    erratum = result.erratum
    return {
        "id": erratum.id,
        "place": erratum.place,
        "reproduced": result.reproduced,
        "kind": erratum.kind.value,
        "evidence": erratum.evidence,
        "as_recorded": result.as_recorded,
        "summary": erratum.summary,
        "trials": [seen._asdict() for seen in result.observations],
    }


def lines(result: Result) -> Iterator[str]:
    erratum = result.erratum
    yield f"{erratum.id:2}. {erratum.place} [{erratum.kind}]: {_status(result)}"
    yield f"    {erratum.summary}"
    for seen in result.observations:
        yield f"    - {seen.trial}"
        if seen.defect is not None:
            yield f"      faulty trial: {seen.defect}"
        else:
            yield f"      as printed: {seen.printed or 'holds'}"
            if seen.shipped_was_run:
                yield f"      as shipped: {seen.repaired or 'holds'}"


def summary(results: Sequence[Result]) -> str:
    """A suspicion that was refuted is not counted as an erratum."""
    errata = [result for result in results if result.erratum.kind is not Kind.REFUTED]
    groups = {"errata": errata, "no errata": [each for each in results if each not in errata]}
    return "\n".join(f"{title}, {_tally(group)}" for title, group in groups.items() if group)


def _tally(results: Sequence[Result]) -> str:
    counts = Counter(map(_status, results))
    return f"{len(results)} in all: " + "; ".join(f"{n} {name}" for name, n in counts.most_common())


def _status(result: Result) -> str:
    if not result.as_recorded:
        return "NOT AS RECORDED"
    if not result.observations:
        return "by argument alone, not run"
    return "run, no fault" if result.erratum.kind is Kind.REFUTED else "reproduced"
