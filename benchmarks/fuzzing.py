"""Damage a file of every format at random, and check that each gives records or an InputError.

    python benchmarks/fuzzing.py [SECONDS] [SEED] [FILE ...]

Further files are used as samples too. Any input that fails in another way, or takes over two
seconds, is saved in the current folder. Needs a Unix, for the limit on memory.
"""

import faulthandler
import random
import resource
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from format_damage import damaged, samples, some_options

from hydrofreq.core.errors import InputError
from hydrofreq.readers import read_stations

SLOW_SECONDS = 2


def outcome(path, options):
    start = time.process_time()
    try:
        read_stations(path, options)
        found = "read"
    except InputError:
        found = "refused"
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)
        place = [each for each in frame if "hydrofreq" in each.filename][-1]
        return f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}"
    return found if time.process_time() - start < SLOW_SECONDS else "slow"


def main(folder, seconds=60, seed=1, *files):
    resource.setrlimit(resource.RLIMIT_DATA, (3 << 30, 3 << 30))
    warnings.simplefilter("error", RuntimeWarning)
    faulthandler.enable()
    chance, path, counts = random.Random(int(seed)), folder / "sample", Counter()
    pool = samples() + [Path(name).read_bytes() for name in files]
    until = time.monotonic() + float(seconds)
    while time.monotonic() < until:
        path.write_bytes(data := damaged(chance.choice(pool), chance))
        faulthandler.dump_traceback_later(120, exit=True)
        counts[found := outcome(path, options := some_options(chance))] += 1
        if found not in ("read", "refused") and (counts[found] == 1 or found == "slow"):
            Path(saved := f"failure-{seed}-{counts.total()}").write_bytes(data)
            print(saved, found, {k: v for k, v in vars(options).items() if v}, flush=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"{counts.total():,} files: {dict(counts)}; at most {peak:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), *sys.argv[1:])
