"""How good the fit is, in a manager's words."""

import numpy as np
import pandas as pd


def findings(scores: pd.DataFrame, parameters: pd.DataFrame) -> list[str]:
    """Say what the fit gained, what the data inform, and whether the model can forecast."""
    after, before = (scores.set_index("quantity")[column] for column in ("estimate", "start"))
    said = [
        f"Over {after['points']:,.0f} observations, the sum of squares is "
        f"{before['sum_of_squares']:,.4g} with the starting values and "
        f"{after['sum_of_squares']:,.4g} after fitting {after['parameters']:.0f} parameters. "
        f"The series narrow down {parameters['informed'].sum()} of them."
    ]
    if np.isnan(skill := after["forecast_skill"]):
        said.append("The series are too short to test the model's forecasts.")
    else:
        verdict = "better than" if skill > 0 else "no better than"
        said.append(
            f'Fitted without its last five years, the model forecasts them {verdict} "no change": '
            f"its typical error is {np.sqrt(1 - skill):.2g} times as large."
        )
    if not after["converged"]:
        said.append("The search for the best fit did not converge. Raise fit.max_steps.")
    if stuck := after["draws"] - after["draws_converged"]:
        said.append(f"The fits of {stuck:.0f} of the {after['draws']:.0f} draws did not converge.")
    return said


def doubts(scores: pd.DataFrame) -> list[str]:
    """Say beside the advice when the fit gives a reason to distrust it."""
    found = scores.set_index("quantity")["estimate"]
    blind = (
        'The model forecasts its last five years no better than "no change", so this advice '
        "describes the model more surely than the sea."
    )
    stuck = "The fit did not converge."
    return [blind] * bool(found["forecast_skill"] <= 0) + [stuck] * (not found["converged"])
