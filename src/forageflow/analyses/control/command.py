"""`forageflow optimize`: the optimal harvest of anchovy, sardine and halibut."""

import argparse
from itertools import product
from typing import Any

import pandas as pd

from forageflow.analyses.control.origin import paper_marks
from forageflow.analyses.control.settings import ControlSettings
from forageflow.cli.output import add_csv_argument, comma_separated, print_table
from forageflow.errors import SolverError
from forageflow.models.control.axes import (
    LOW_STOCKS_ASSUMPTION,
    REGIMES,
    SENSITIVITIES,
    VARIABILITY,
)
from forageflow.models.control.optimize import HarvestProblem
from forageflow.models.control.outcomes import optimum_outcomes
from forageflow.support.yaml_text import parse_assignment

_COLUMNS = [
    *("sensitivity", "variability", "regime", "psi", "npv", "pelican_final", "pelican_minimum"),
    *("pelican_floor", "pelican_years", "elasticity", "status", "iterations", "replay_error"),
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    names = comma_separated(str)
    parser.add_argument(
        "--regime",
        required=True,
        type=names,
        metavar="R[,R]",
        help=f"the managed stocks, by their initials: {', '.join(REGIMES)}",
    )
    parser.add_argument(
        "--variability",
        required=True,
        type=names,
        metavar="V[,V]",
        help=f"the pattern of forage recruitment: {', '.join(VARIABILITY)}",
    )
    parser.add_argument(
        "--psi",
        type=comma_separated(float),
        default=[0.0],
        metavar="P[,P]",
        help="pelican floors, as shares of what closure would add (default: 0, no floor)",
    )
    parser.add_argument(
        "--sensitivity",
        type=names,
        default=["base"],
        metavar="S[,S]",
        help=f"{', '.join(SENSITIVITIES)} (default: base)",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a parameter before any sensitivity, such as horizon=60 or sardine.price=250",
    )
    add_csv_argument(parser)


def run(args: argparse.Namespace) -> int:
    """Solve every combination and print a row for each."""
    overrides = dict(map(parse_assignment, args.set))
    given = {
        "regimes": args.regime,
        "variability": args.variability,
        "floors": args.psi,
        "sensitivities": args.sensitivity,
        "parameters": ControlSettings().parameters.changed(overrides, "--set"),
    }
    settings = ControlSettings.checked(given, "The arguments")
    rows = []
    for case in product(settings.sensitivities, settings.variability, settings.regimes):
        sensitivity, pattern, regime = case
        problem = HarvestProblem(regime, pattern, settings.parameters_under(sensitivity))
        labels = dict(zip(_COLUMNS, case, strict=False))
        rows += [labels | {"psi": psi} | optimum_outcomes(problem, psi) for psi in settings.floors]
    notes = [f"npv is in $/km² over {settings.parameters.horizon} years, for the managed stocks"]
    notes += paper_marks(settings, settings.variability)
    notes += [LOW_STOCKS_ASSUMPTION] if "low_stocks" in settings.sensitivities else []
    notes += [
        _note(row) for row in rows if (row["psi"] and not row["floor_binds"]) or row["reason"]
    ]
    print_table(pd.DataFrame(rows, columns=_COLUMNS), args, notes)
    failed = sum(row["status"] == "failed" for row in rows)
    if failed:
        raise SolverError(f"{failed} of {len(rows)} cases did not converge.")
    return 0


def _note(row: dict[str, Any]) -> str:
    reason = row["reason"] or "The optimum without a floor already meets it."
    return (
        f"{row['sensitivity']}, {row['variability']}, {row['regime']}, psi {row['psi']:g}: {reason}"
    )
