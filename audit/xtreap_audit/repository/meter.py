"""A simulated memory that notes each kernel of the tree, to hold it to its contract."""

from collections.abc import Callable
from typing import Any

from xtreap.kernels.cells import Cell
from xtreap.memory.base import Words
from xtreap.memory.simulated import Cache, SimulatedMemory
from xtreap_audit.repository import contracts
from xtreap_audit.repository.accounts import Accounts
from xtreap_audit.repository.bounds import INBOX, OVERHEAD
from xtreap_audit.repository.contracts import ENDS, WRITE

# A kernel's name, arguments and result, what it cost, and for a merge its runs.
Call = tuple[str, tuple[int, ...], int, int, list[Cell]]


def charged(memory: SimulatedMemory) -> int:
    """A block's write is charged to the call that made it dirty, not to the one that evicts it."""
    return sum(memory.transfers())


class Metered(SimulatedMemory):
    def __init__(self, cache: Cache) -> None:
        super().__init__(cache)
        self.calls: list[Call] = []

    # Any: it passes on whatever a kernel takes and returns.
    def call(self, kernel: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        name, before = kernel.__name__, charged(self)
        runs = self.inspect(args[0], args[1]) if name == "merge_live" else []
        result = super().call(kernel, *args)
        self.calls.append((name, args, result, charged(self) - before, runs))
        return result

    def read(self, address: int) -> Cell:
        before, cell = charged(self), super().read(address)
        self.calls.append(("bisect", (), 0, charged(self) - before, []))
        return cell

    def put(self, start: int, first: Words, second: Words) -> None:
        before = charged(self)
        super().put(start, first, second)
        self.calls.append(("put", (len(first),), 0, charged(self) - before, []))

    def hold_kernels(self, accounts: Accounts, found: int, buffers: int) -> int:
        """Check and pay for the call's kernels. Return what its Search and its copy cost."""
        cache, stride = accounts.bounds.cache, accounts.bounds.geometry.stride
        passes = probes = searching = taking = hits = 0
        for name, args, result, transfers, runs in self.calls:
            cost, price = transfers * cache.block, None
            match name, args:
                case "merge_live", (*_, out):
                    price = contracts.merge(cache, runs, result - out)
                case "skip_through", (start, *_):
                    price = contracts.divide(cache, result - start)
                case "weave", (start, end, step, ahead, ahead_end, guide):
                    read = end - start if end - start > step else 0
                    price = contracts.weave(cache, read, ahead_end - ahead, result - guide)
                case "sample", (guide, end, _, _, out):
                    price = contracts.sample(cache, end - guide, result - out)
                case "copy", (start, end, _):
                    price = contracts.copy(cache, end - start)
                case "put", (cells,):
                    accounts.spend(INBOX, WRITE * (cells + ENDS * cache.block))
                case "sort", (start, end, _):
                    accounts.spend(INBOX, _contract(accounts, "sort", cost, end - start))
                case "settle", (_, old, new, _):
                    accounts.spend(INBOX, _contract(accounts, "settle", cost, old, new))
                case "search_stack", (_, length, *_):
                    _contract(accounts, name, cost, length, found)
                    searching += cost
                case "search_guides", _:
                    _contract(accounts, name, cost, stride, buffers, found)
                    searching += cost
                case "count_hits" | "gather_hits" | "strike_hits", (start, end, *_):
                    taking, hits = taking + cost, end - start
                case _:
                    probes += cost
            if price is not None:
                function = {"merge_live": "merge", "skip_through": "divide"}.get(name, name)
                accounts.hold(f"step: {function}", _says(function), cost, sum(price))
                passes += price.passes
                accounts.spend(OVERHEAD, price.overhead)
        if searching or taking:
            _contract(accounts, "take", taking, hits, found)
        says = "The kernels pass over no more elements than the call's steps account for."
        accounts.hold("passes", says, passes, accounts.passes)
        accounts.hold("probes", "Finding where to cut costs two scans.", probes, accounts.probes)
        accounts.spend(OVERHEAD, accounts.probes)
        return searching + taking


def _contract(accounts: Accounts, name: str, cost: int, *sizes: int) -> int:
    price: int = getattr(contracts, name)(accounts.bounds.cache, *sizes)
    accounts.hold(f"step: {name}", _says(name), cost, price)
    return price


def _says(contract: str) -> str:
    return str(getattr(contracts, contract).__doc__).splitlines()[0]
