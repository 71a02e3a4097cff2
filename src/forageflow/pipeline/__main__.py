"""What every rule runs: `python -m forageflow.pipeline OUTPUT THREADS LOG`."""

import os
import sys

from forageflow.pipeline.warm_client import run_warm

if __name__ == "__main__":
    status = run_warm(sys.argv[1:])
    if status is None:
        from forageflow.pipeline.outline import saved_outline
        from forageflow.pipeline.runner import run_job

        output, threads, log = sys.argv[1:]
        outline = saved_outline()
        status = run_job(lambda: outline.maker(output), int(threads), log)
    # A normal exit would wait for a solver that an interrupted worker thread is still in.
    os._exit(status)
