"""Every workload of the default audit, by name."""

from typing import Final

from xtreap_audit.workloads.generated import WORKLOADS
from xtreap_audit.workloads.returning import RETURNING

AUDITED: Final = WORKLOADS | RETURNING
