"""Another name for `forageflow.foodweb.run_limits`."""

from forageflow.foodweb.run_limits import *  # noqa: F403
