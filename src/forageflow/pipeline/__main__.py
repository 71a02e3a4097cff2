"""What every rule runs: `python -m forageflow.pipeline OUTPUT... THREADS LOG`."""

import os
import sys

from forageflow.pipeline.warm_client import run_warm

if __name__ == "__main__":
    output, *_, threads, log = sys.argv[1:]  # Any one output tells which job this is.
    status = run_warm([output, threads, log])
    if status is None:
        from forageflow.pipeline.outline import saved_outline
        from forageflow.pipeline.runner import run_job

        outline = saved_outline()
        status = run_job(lambda: outline.maker(output), int(threads), log)
    # A normal exit would wait for a solver that an interrupted worker thread is still in.
    os._exit(status)
