"""How figures and findings name policies, axes and scenarios."""

import pandas as pd

BASE = "base"
POLICIES = {
    "flexible": "Flexible rule",
    "escapement": "Constant escapement",
    "constant_f": "Constant fishing mortality",
    "ramped": "Ramped fishing mortality",
}
SIGMA = "Uncertainty in the stock estimate (σ, share of the stock)"
RESPONSE, VALUE = "Change in quota (%)", "Value of the forecast (% of harvest)"


def policies_of(rows: pd.DataFrame) -> dict[str, str]:
    """Return the title of each policy that these rows have."""
    return {name: words for name, words in POLICIES.items() if (rows.policy == name).any()}


def scenario_words(rows: pd.DataFrame) -> str:
    """Describe the scenario that these rows belong to."""
    row = rows.iloc[0]
    parts = ["perfect forecast" if row.accuracy == 1 else f"forecast {row.accuracy:.0%} right"]
    if "shock_size" in row:
        parts.append(f"{row.shock_size:.0%} shock")
    if row.risk_aversion:
        parts.append(f"risk aversion {row.risk_aversion:g}")
    if row.get("recruitment_factor", 1) != 1:
        parts.append(f"recruitment × {row.recruitment_factor:g}")
    return ", ".join(parts)
