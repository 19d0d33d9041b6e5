"""Every workload of the default audit, by name."""

from typing import Final

from xtreap_audit.workloads.generated import WORKLOADS
from xtreap_audit.workloads.returning import RETURNING
from xtreap_audit.workloads.worst_case import WORST_CASE

AUDITED: Final = WORKLOADS | RETURNING | WORST_CASE
