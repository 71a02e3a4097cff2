"""`forageflow optimize`: the optimal harvest in the paper's model, or on a web."""

import argparse
from importlib import import_module
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from forageflow.analyses.control.origin import paper_marks
from forageflow.analyses.control.settings import ControlSettings
from forageflow.cli.output import add_csv_argument, comma_separated, print_table
from forageflow.cli.web_arguments import add_setup_arguments, add_web_arguments
from forageflow.errors import InputError, SolverError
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
    add_web_arguments(parser, optional=True)
    parser.add_argument("--manage", metavar="NAME[,NAME]", help="the stocks of MODEL to manage")
    parser.add_argument("--values", metavar="FILE", type=Path, help="the prices of MODEL's groups")
    parser.add_argument(
        "--protect", metavar="NAME", help="the predator of MODEL that has the floor"
    )
    add_setup_arguments(parser)
    parser.add_argument(
        "--regime",
        type=names,
        metavar="R[,R]",
        help=f"the managed stocks, joined by +. Without MODEL: {', '.join(REGIMES)}",
    )
    parser.add_argument(
        "--variability",
        type=names,
        metavar="V[,V]",
        help=f"the pattern of forage recruitment: {', '.join(VARIABILITY)}",
    )
    parser.add_argument(
        "--psi",
        type=comma_separated(float),
        default=[0.0],
        metavar="P[,P]",
        help="floors on the predator, as shares of what closure would add (default: 0, no floor)",
    )
    parser.add_argument(
        "--sensitivity",
        type=names,
        metavar="S[,S]",
        help=f"{', '.join(SENSITIVITIES)} (default: base)",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting: horizon=60, sardine.price=250, with MODEL costs.margin=0.2",
    )
    add_csv_argument(parser)


def run(args: argparse.Namespace) -> int:
    """Solve every combination and print a row for each."""
    if args.model is not None:
        return import_module("forageflow.analyses.control.web_command").run(args)
    if any(getattr(args, key) for key in ("manage", "values", "protect", "scenario", "series")):
        raise InputError("--manage, --values, --protect, --scenario and --series need a MODEL.")
    if not (args.regime and args.variability):
        raise InputError("Give MODEL, or else --regime and --variability for the paper's model.")
    overrides = dict(map(parse_assignment, args.set))
    given = {
        "regimes": args.regime,
        "variability": args.variability,
        "floors": args.psi,
        "sensitivities": args.sensitivity or ["base"],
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
