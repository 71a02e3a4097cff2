"""Series that are simulated from known vulnerabilities, and whether a fit's intervals hold them."""

import numpy as np
from helpers.ecosim_webs import food_chain

from forageflow import (
    DataSet,
    Feeding,
    SeriesKind,
    Setup,
    Simulator,
    TimeSeries,
    Variants,
    WebDraws,
)
from forageflow.analyses.fit.fitting import fit_draw, history_of
from forageflow.analyses.fit.settings import FitSettings
from forageflow.models.ecosim.projection import Projection
from forageflow.models.fit.estimate import Effort, best_fit

YEARS = 30
SETTINGS = FitSettings(predators=["Bird", "Cod", "Sprat"], prior_spread=0)
_TIME = np.arange(YEARS)
DRIVERS = tuple(
    TimeSeries(name, SeriesKind.FORCED_FISHING, np.interp(_TIME, [0, 8, 15, 22, 29], rates), name)
    for name, rates in (("Sprat", [0.2, 0.6, 0.1, 0.4, 0.2]), ("Cod", [0.2, 0.05, 0.4, 0.3, 0.1]))
)


def simulated(vulnerabilities, rng, spread=0.15, autocorrelation=0.6):
    """Return surveys of four groups. `vulnerabilities` is by predator."""
    web = food_chain()
    ready = Simulator(web, series=DataSet("past", 1990, DRIVERS))
    links = [
        [vulnerabilities.get(eater, 2) if prey in web.names else 2 for prey, eater in ready.links]
    ]
    run = ready.run(variants=Variants(vulnerabilities=links), monthly=[5])
    noise = rng.normal(size=(YEARS, 4))
    for year in range(1, YEARS):
        fresh = np.sqrt(1 - autocorrelation**2) * noise[year]
        noise[year] = autocorrelation * noise[year - 1] + fresh
    seen = 7 * run.monthly.relative_biomass[0, :, 0, :4] * np.exp(spread * noise)
    kind = SeriesKind.RELATIVE_BIOMASS
    surveys = (TimeSeries(f"{n} survey", kind, seen[:, k], n) for k, n in enumerate(web.names[:4]))
    return DataSet("past", 1990, (*DRIVERS, *surveys))


def _bird_loss(history, setup, shifts):
    """The share of the birds that 20 more years of heavier fishing on sprat cost."""
    draws = WebDraws.of(history.web).take(np.zeros(len(shifts), int))
    future = Projection(draws, setup, history.parameters.tuning(shifts))
    runs = (future.run(20, Variants(fishing={"Sprat": np.full(len(shifts), f)})) for f in (0, 0.2))
    control, fished = (run.relative_biomass[:, -1, 0] for run in runs)
    return 1 - fished / control


def held(seed, draws):
    """Say whether 95% intervals hold each true V, from refits and linearly, and the birds' loss."""
    rng = np.random.default_rng(seed)
    truth = rng.normal(size=3)
    series = simulated(dict(zip(SETTINGS.predators, 1 + np.exp(truth), strict=True)), rng)
    setup = Setup(Feeding(), None, series, from_history=True)
    history = history_of(food_chain(), setup, SETTINGS)
    best, doubt = best_fit(history, Effort(starts=1), rng)
    free, true_shifts = best.objective.free, np.zeros((1, len(history.parameters)))
    true_shifts[0, free] = truth
    shifts = np.array([fit_draw(history, best, SETTINGS, seed, k).shifts for k in range(draws)])
    loss = _bird_loss(history, setup, np.vstack([true_shifts, shifts]))

    def inside(value, sample):
        low, high = np.nanquantile(sample, [0.025, 0.975], axis=0)
        return (low <= value) & (value <= high)

    linear = (doubt[1, free] <= truth) & (truth <= doubt[2, free])
    return inside(truth, shifts[:, free]), linear, inside(loss[0], loss[1:])
