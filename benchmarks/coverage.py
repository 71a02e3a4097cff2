"""How often a fit's 95% intervals hold the truth, in made-up series with autocorrelated errors."""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from harness import use_test_helpers

use_test_helpers()
from helpers.fit_study import held  # noqa: E402

DRAWS = 100
LABELS = ("parameters, from refits", "parameters, linear", "a predator's loss")

if __name__ == "__main__":
    studies = int(sys.argv[1]) if sys.argv[1:] else 200
    with ProcessPoolExecutor(2) as pool:
        found = list(pool.map(partial(held, draws=DRAWS), range(studies)))
    for label, own in zip(LABELS, zip(*found, strict=True), strict=True):
        share = np.mean(own)
        verdict = "met" if 0.88 <= share <= 0.99 else "MISSED"
        print(f"{label}: {share:.1%} of {np.size(own)} intervals (target 88% to 99%: {verdict})")
