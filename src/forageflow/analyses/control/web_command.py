"""`forageflow optimize WEB`: the best plan on a user's web."""

import argparse
from collections.abc import Sequence

from forageflow.analyses.control.web_estimate import optimize_web
from forageflow.cli.output import print_table
from forageflow.cli.setup_arguments import setup_from, setup_notes
from forageflow.cli.web_arguments import web_from
from forageflow.errors import InputError, SolverError
from forageflow.foodweb.balance import balance
from forageflow.support.marks import marks_of
from forageflow.support.yaml_text import parse_assignment

_COLUMNS = [
    *("variability", "regime", "psi", "npv", "npv_gain", "predator_final", "predator_floor"),
    *("floor_from", "predator_years", "elasticity", "status"),
]


def _names(text: str, mark: str, known: Sequence[str]) -> list[str]:
    """Split at each `mark`, but for those inside a known name."""
    parts, names = text.split(mark), []
    while parts:
        sizes = (k for k in range(len(parts), 1, -1) if mark.join(parts[:k]).strip() in known)
        size = next(sizes, 1)
        names.append(mark.join(parts[:size]).strip())
        parts = parts[size:]
    return names


def run(args: argparse.Namespace) -> int:
    """Print a row for each regime and floor."""
    if not (args.manage and args.values):
        raise InputError("On a web, optimize needs --manage and --values.")
    if args.sensitivity:
        raise InputError("--sensitivity is for the paper's model. On a web, use --set.")
    if any(args.psi) and not args.protect:
        raise InputError("--psi is a floor under a predator. Name one with --protect.")
    web, given = web_from(args), {"floors": args.psi, "protect": args.protect}
    given |= {"variability": args.variability} if args.variability else {}
    for key, value in map(parse_assignment, args.set):
        section, _, part = key.partition(".")
        given[section] = {**given.get(section, {}), part: value} if part else value
    setup = setup_from(args, web)
    manage = _names(args.manage, ",", web.names)
    given |= {"regimes": [_names(each, "+", manage) for each in args.regime]} if args.regime else {}
    table = optimize_web(balance(web), manage, args.values, setup=setup, **given).optima
    table = table[table["psi"].isin(args.psi)]
    notes = [
        "npv is all fleets', in $/km², and npv_gain is over today's fishing. Biomass is in t/km².",
        *setup_notes(setup),
        *marks_of([table]),
        *(f"{r.regime}, psi {r.psi:g}: {r.reason}" for r in table.itertuples() if r.reason),
    ]
    if (table["floor_from"] > 1).any():
        notes.append(
            "The predator starts below its floor, and rebuilds to it by the year floor_from."
        )
    print_table(table[_COLUMNS], args, notes)
    if failed := (table["status"] == "failed").sum():
        raise SolverError(f"{failed} of {len(table)} cases did not converge.")
    return 0
