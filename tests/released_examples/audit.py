from pathlib import Path

from xtreap.memory.simulated import Cache
from xtreap_audit.compare import compare, sweep
from xtreap_audit.report import comparison_svg

comparisons = compare(sweep([2**10, 2**11, 2**12], [Cache(block=16, memory=2**11)]))
Path("comparison.svg").write_text(comparison_svg(comparisons), encoding="utf-8")
