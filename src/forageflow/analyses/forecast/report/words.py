"""How figures and findings name policies, axes and scenarios."""

import pandas as pd

BASE = "base"
POLICIES = {
    "flexible": "Flexible rule",
    "escapement": "Constant escapement",
    "constant_f": "Constant fishing mortality",
}
SIGMA = "Uncertainty in the stock estimate (σ, share of the stock)"
RESPONSE, VALUE = "Change in quota (%)", "Value of the forecast (% of harvest)"


def scenario_words(rows: pd.DataFrame) -> str:
    """Describe the scenario that these rows belong to."""
    row = rows.iloc[0]
    parts = ["perfect forecast" if row.accuracy == 1 else f"forecast {row.accuracy:.0%} right"]
    if "shock_size" in row:
        parts.append(f"{row.shock_size:.0%} shock")
    if row.risk_aversion:
        parts.append(f"risk aversion {row.risk_aversion:g}")
    return ", ".join(parts)
