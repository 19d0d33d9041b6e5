"""`python -m tie [RUNS]`: exits 1 if a state differs, and 3 if a branch was never taken."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final

from tie.compare import compare
from tie.model import Broken, branches, compile_model, running
from tie.sequences import drawn, repeats

RUNS: Final = 4


def main(runs: int) -> int:
    with TemporaryDirectory() as name:
        compile_model(folder := Path(name))
        sequences = [repeats(), *(each for seed in range(runs) for each in drawn(seed))]
        try:
            with running(folder) as model:
                depth = max((compare(model, sequence) for sequence in sequences), default=0)
        except Broken as difference:
            print(f"broken: {difference}")
            return 1
        counts = list(branches(folder))
    calls = sum(len(sequence.calls) for sequence in sequences)
    print(f"tested: model and code have equal states after each of {calls:,} calls")
    print(f"  in {len(sequences)} sequences, with subtreaps nested {depth} deep")
    missed = [branch.place for branch in counts if not branch.taken]
    print(f"  {len(counts) - len(missed)} of the model's {len(counts)} branches were taken")
    for place in missed:
        print(f"  never: {place}")
    return 3 if missed or not counts else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else RUNS))
