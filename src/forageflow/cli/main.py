"""The entry point. It imports only the command that was asked for, so that commands start fast.

A command is a module with `add_arguments(parser)` and `run(args) -> exit status`.
"""

import argparse
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial

from forageflow._version import __version__
from forageflow.analyses.registry import ANALYSES, load, module_name
from forageflow.errors import ForageflowError

_OWN = {
    "init": "write a study that can be edited and run",
    "run": "run a study",
    "archive": "pack a finished study into a release that can be rerun and checked",
    "verify": "check an archive",
    "inspect": "show what a model holds, and which parts are used",
    "balance": "solve a food web's mass balance",
    "convert": "write a food web as Rpath CSV files",
    "simulate": "run a food web forward under extra fishing",
}
COMMANDS = {name: (f"forageflow.cli.{name}", summary) for name, summary in _OWN.items()} | {
    name: (module_name(analysis, module), summary)
    for analysis in ANALYSES
    for name, (module, summary) in getattr(load(analysis), "COMMANDS", {}).items()
}
"""The module and the summary of each command."""


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="forageflow", description="What fishing forage fish costs their predators."
    )
    parser.add_argument("--version", action="version", version=f"forageflow {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (path, summary) in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if arguments and arguments[0] == name:
            module = importlib.import_module(path)
            module.add_arguments(command)
            command.set_defaults(command=module.run)
    return parser


def _show_warning(shown: set[str], message: Warning | str, *_: object, **__: object) -> None:
    if str(message) not in shown:
        shown.add(str(message))
        print(f"warning: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for an error, whose message goes to stderr."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # whatever the locale, as group names may need it
    passed_on: list[str] = []
    if arguments[:1] == ["run"] and "--" in arguments:
        split = arguments.index("--")
        arguments, passed_on = arguments[:split], arguments[split + 1 :]
    args = _parser(arguments).parse_args(arguments, argparse.Namespace(passed_on=passed_on))
    try:
        with warnings.catch_warnings():
            warnings.showwarning = partial(_show_warning, set())
            status: int = args.command(args)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants. Keep Python from flushing again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ForageflowError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return status
