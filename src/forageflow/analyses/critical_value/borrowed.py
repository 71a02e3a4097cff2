"""The inputs of Dowd et al. (2022), and telling when a study of another fishery has kept them."""

from collections.abc import Iterable

from forageflow.analyses.critical_value.settings import PRICE_MARK, CriticalValueSettings

MORTALITIES = (0.22, 0.62, 1.75, 1.1)
"""Of lanternfish, per year."""
WILLINGNESS_TO_PAY = {"lowest": 0.07, "mean": 36, "highest": 254}
"""Over seven species of the California Current, in dollars a pound."""


def _copied(given: Iterable[float], papers: Iterable[float]) -> bool:
    """One equal number may be chance. Two are not."""
    return len(set(given) & set(papers)) > 1


def borrowed_marks(settings: CriticalValueSettings) -> list[str]:
    """Mark the paper's numbers in a study of another stock, such as a copy of the paper's."""
    marks, worth = [], settings.willingness_to_pay
    if _copied(settings.mortalities, MORTALITIES):
        marks.append("assumed: the mortalities of lanternfish in Dowd et al. 2022")
    if _copied(worth.values(), WILLINGNESS_TO_PAY.values()) or (
        worth.items() & WILLINGNESS_TO_PAY.items()
    ):
        marks.append(
            "assumed: willingness to pay for California Current species, from Dowd et al. 2022"
        )
    if marks and settings.has_defaults("price") and not settings.marks("price"):
        marks.append(f"assumed: {PRICE_MARK}")
    return marks
