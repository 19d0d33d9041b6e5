"""What comes out: the page, audit.json, ledger.csv and the summary, and the comparison's figure."""

from collections.abc import Sequence

from xtreap_audit.compare.points import Comparison


def comparison_svg(comparisons: Sequence[Comparison]) -> str:
    """The comparison as a whole SVG file."""
    # Matplotlib takes a second to load, which a refusal of bad input should not wait for.
    from xtreap_audit.report import baselines

    return baselines.comparison_svg(comparisons)
