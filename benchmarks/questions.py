"""Count how often the searches are right, on synthetic problems with known answers. Run with PYTHONPATH=tests."""

import numpy as np
from known_answers import LANDSCAPES, NOISES, miss_of_the_best, sobol_indices, width_beyond_the_least

REPEATS = range(1000, 1100)  # The tests use other seeds.


def main() -> None:
    for noise in NOISES:
        beyond = 100 * np.array([width_beyond_the_least(seed, noise) for seed in REPEATS])
        print(
            f"find, {noise}: {(beyond >= 0).sum()} meet the target, {(np.abs(beyond) <= 5).sum()} are within 5 cm; "
            f"{beyond.min():.1f} to {beyond.max():.1f} cm too wide, median {np.median(beyond):.1f}"
        )
    for landscape in LANDSCAPES:
        apart, worse = np.array([miss_of_the_best(seed, landscape) for seed in REPEATS]).T
        print(
            f"optimise, {landscape}: {(worse < 1).sum()} are within 1% of the best mean, at worst {worse.max():.2f}%; "
            f"{np.median(apart):.1%} of the range from the best, at worst {apart.max():.1%}"
        )
    repeats = [sobol_indices(seed) for seed in REPEATS]
    covered = [all(ours.low <= true <= ours.high for ours, true in zip(*each, strict=True)) for each in repeats]
    widest = np.median([max(ours.high - ours.low for ours in estimates) / 2 for estimates, _ in repeats])
    print(f"sensitivity: in {sum(covered)}, all nine intervals cover their index; the widest reaches {widest:.2f}")


if __name__ == "__main__":
    main()
