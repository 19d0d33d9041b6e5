"""State machines, planted faults and conformance checks. Only the names in `__all__` are public."""

from xtreap_stateful.conformance.contract import Contract
from xtreap_stateful.conformance.machine import ConformanceMachine
from xtreap_stateful.conformance.spec import Spec
from xtreap_stateful.conformance.testcase import conformance_case

__all__ = ["ConformanceMachine", "Contract", "Spec", "conformance_case"]
