"""Check that each of 10,000 random venues, or as many as are asked for, empties with no limit broken."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from random_venues import trial

from pedca.errors import InputError

FIRST = 30_000  # The rules were worked out on venues with lower numbers.


def outcome(number: int) -> list[str]:
    try:
        return trial(number)
    except InputError as error:
        return [f"refused: {error}"]


if __name__ == "__main__":
    numbers, failed = range(FIRST, FIRST + int(sys.argv[1] if len(sys.argv) > 1 else 10_000)), 0
    with ProcessPoolExecutor() as pool:
        for number, broken in zip(numbers, pool.map(outcome, numbers, chunksize=10), strict=True):
            failed += bool(broken)
            if broken:
                print(number, *broken, sep="; ", flush=True)
    print(f"{failed:,} of {len(numbers):,} venues failed.")
    sys.exit(failed > 0)
