"""The tables that describe a study as a whole. This module is light: the Snakefile imports it."""

from forageflow.report.shape import Section, TableSpec, Tolerance

REPRODUCTION = TableSpec(
    "reproduction",
    "Each headline claim of the papers beside the value that this study computed.",
    (
        *("paper", "claim", "paper_value", "our_value", "agrees", "tuned", "rests_on"),
        *("criterion", "where"),
    ),
    Tolerance(diagnostics=("our_value",)),  # It quotes tables that have tolerances of their own.
)
CASE_COUNTS = TableSpec(
    "case_counts",
    "The rows that each batch of cases gave, and how many of them failed.",
    ("analysis", "batch", "rows", "failed"),
)
FAILURES = TableSpec(
    "failures",
    "Every case that failed, with the reason. No summary counts these as numbers.",
    ("analysis", "batch", "case", "reason"),
    Tolerance(diagnostics=("reason",)),
)
STUDY_SECTION = Section("The study", "", (), (), (REPRODUCTION, CASE_COUNTS, FAILURES))
