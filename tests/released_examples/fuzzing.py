from itertools import islice

from xtreap_stateful.campaign import runs, summarize
from xtreap_stateful.planted import FAULTS

with FAULTS["heap_ignores_keys_in_a_tie"].planted():
    failure = summarize(run() for run in islice(runs(0), 60)).failure
    print(failure.shrunk(budget=5000).trace())
