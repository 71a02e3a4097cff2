"""The web's dynamics, as commands that run futures are told them."""

import argparse

from forageflow.cli.web_arguments import scenario_from, series_from
from forageflow.foodweb.feeding import Feeding
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.vulnerabilities import read_vulnerabilities
from forageflow.models.ecosim.projection import Setup


def setup_from(args: argparse.Namespace, web: FoodWeb) -> Setup:
    """Read those of `add_setup_arguments`. With `--series`, futures start where the series end."""
    feeding = read_vulnerabilities(args.vulnerabilities, web) if args.vulnerabilities else Feeding()
    series = series_from(args, web)
    return Setup(feeding, scenario_from(args, web), series, from_history=series is not None)


def setup_notes(setup: Setup) -> list[str]:
    """Say where the dynamics come from, and where futures start."""
    sources = [f"the scenario {setup.scenario.name!r}"] if setup.scenario else []
    sources += ["the table of vulnerabilities"] * (setup.feeding != Feeding())
    dynamics = f"Dynamics are those of {' with '.join(sources)}." if sources else ""
    start = "Futures start from the balanced web."
    if setup.series and setup.from_history:
        last = setup.series.first_year + setup.history - 1
        start = f"Futures start at the end of {last}, and repeat that year's forcing."
    return [dynamics or "Assumed: V = 2 on every link.", start]
