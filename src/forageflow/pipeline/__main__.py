"""What every rule runs: `python -m forageflow.pipeline OUTPUT THREADS LOG`."""

import sys

from forageflow.pipeline.outline import saved_outline
from forageflow.pipeline.runner import run_job

if __name__ == "__main__":
    output, threads, log = sys.argv[1:]
    outline = saved_outline()
    run_job(lambda: outline.maker(output), int(threads), log)
