from xtreap.memory.simulated import Cache
from xtreap_audit.compare import compare, sweep

for result in compare(sweep([2**10, 2**12], [Cache(8, 512)])):
    print(result.point.n, result.per_operation["bucket_heap"], result.xtreap_wins())
