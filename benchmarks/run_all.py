"""Run the benchmarks, each in a process of its own, and print each ratio beside its baseline."""

import subprocess
import sys
from pathlib import Path

NAMES = ("ecosim", "tradeoffs", "sampler", "workers", "fit", "advice")
"""`control`, `forecast`, `planning`, `summary` and `coverage` run only when they are named."""

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        print(f"\n{name}", flush=True)
        subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py")], check=True)
