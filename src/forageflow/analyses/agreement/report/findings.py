"""How far the two methods agree, in a manager's words."""

import pandas as pd

_NAMED = 3


def findings(levels: pd.DataFrame) -> list[str]:
    """Say where the signs differ, and where the straight-line answer stops holding."""
    felt = levels[levels.signs.isin(["same", "opposite"])]
    marginal = felt[felt.depletion == 0]
    if marginal.empty:
        return ["No predator has a response in both methods that is large enough to compare."]
    said = [_verdict("a small loss of forage", marginal)]
    if deepest := felt.depletion.max():
        said.append(_verdict(f"a loss of {deepest:.0%}", felt[felt.depletion == deepest]))
        said.append(_limit(felt[felt.depletion > 0].groupby("depletion").linear_holds.mean()))
    if unsettled := int((marginal.unsettled_share > 0.5).sum()):
        said.append(
            f"In {unsettled} pair(s) Ecosim was still changing when the run ended, so part of the "
            "difference there is a matter of time."
        )
    short = levels[levels.webs < levels.groupby(["forage", "group"]).webs.transform("max")]
    if len(short):
        said.append(
            f"From a loss of {short.depletion.min():.0%} on, some food webs are left out, since "
            "Ecosim could not hold the forage group at that level."
        )
    return said


def _verdict(loss: str, pairs: pd.DataFrame) -> str:
    opposite = pairs[pairs.signs == "opposite"]
    text = (
        f"For {loss}, the two methods agree on who gains and who loses in "
        f"{len(pairs) - len(opposite)} of the {len(pairs)} pairs of predator and forage group that "
        f"respond, and on the size in {pairs.equilibrium_holds.sum()}."
    )
    if opposite.empty:
        return text
    widest = opposite.loc[(opposite.ecosim - opposite.equilibrium).abs().nlargest(_NAMED).index]
    named = (
        f"{row.group} with less {row.forage} ({'loses' if row.ecosim < 0 else 'gains'} in Ecosim)"
        for row in widest.itertuples()
    )
    return f"{text} Directions differ most for {', '.join(named)}."


def _limit(holding: pd.Series) -> str:
    """Word the share of pairs for which Ecosim's marginal answer holds, by depletion."""
    shares = [
        f"{holding[level]:.0%} of pairs at a loss of {level:.0%}"
        for level in dict.fromkeys(holding.index[[0, len(holding) // 2, -1]])
    ]
    return f"A straight line from Ecosim's own marginal answer holds for {', '.join(shares)}."
