"""The cost of one balanced web, beside plain rejection in NumPy."""

import numpy as np
from harness import EXAMPLE, Ratio, california_current, cpu_seconds, show

from forageflow.foodweb.balance import complete_inputs
from forageflow.foodweb.pedigree import Pedigree
from forageflow.foodweb.sampler.sample import Sampler, sample_webs
from forageflow.foodweb.web import FoodWeb
from forageflow.formats.california_current import read_sampler_inputs
from forageflow.formats.pedigree import read_pedigree
from forageflow.formats.read import read_web
from forageflow.support.arrays import Floats

WEBS, BATCH, BATCHES = 300, 200, 50


def plain_rejection(web: FoodWeb, pedigree: Pedigree, rng: np.random.Generator) -> int:
    """Draw and test a batch of whole proposals in Koehn's convention. Count those that balance."""

    def lognormal(mean: Floats, cv: Floats) -> Floats:
        return mean * np.exp(cv * (rng.standard_normal((BATCH, len(mean))) - cv / 2))

    biomass, pb = lognormal(web.biomass, pedigree.biomass), lognormal(web.pb, pedigree.pb)
    qb, catch = lognormal(web.qb, pedigree.qb), lognormal(web.catch, pedigree.catch)
    diets = np.vstack([web.diet, web.diet_import]).T
    predator, prey = np.nonzero(diets)
    shapes = diets[predator, prey] * pedigree.diet[predator]
    gammas = rng.standard_gamma(shapes, (BATCH, len(shapes)))
    _, first, which = np.unique(predator, return_index=True, return_inverse=True)
    rates = np.zeros((BATCH, *diets.T.shape))
    rates[:, prey, predator] = gammas / np.add.reduceat(gammas, first, axis=1)[:, which]
    rates = rates[:, :-1] * qb[:, None, :]

    solved = np.flatnonzero(np.isnan(web.biomass) & web.is_living)
    ee = rng.uniform(pedigree.ee_low[solved], pedigree.ee_high[solved], (BATCH, len(solved)))
    biomass = np.nan_to_num(biomass)
    system = -rates[:, solved[:, None], solved]
    system[:, range(len(solved)), range(len(solved))] += pb[:, solved] * ee
    demand = rates[:, solved] @ biomass[..., None] + catch[:, solved, None]
    biomass[:, solved] = np.linalg.solve(system, demand)[..., 0]
    losses = (rates @ biomass[..., None])[..., 0] + catch
    return int(((losses <= biomass * pb) & (biomass > 0))[:, web.is_living].all(axis=1).sum())


def measure() -> list[Ratio]:
    """Time whole calls of ours. The baseline is its cost a proposal times the proposals a web."""
    if folder := california_current():
        name, (web, pedigree) = "California Current", read_sampler_inputs(folder)
    else:
        name, web = "illustrative", read_web(EXAMPLE / "groups.csv", EXAMPLE / "diet.csv")
        pedigree = read_pedigree(EXAMPLE / "pedigree.csv", web)
    rate = Sampler(web, pedigree).sample(1, range(WEBS)).acceptance_rate
    ours = cpu_seconds(lambda: sample_webs(web, pedigree, 1, range(WEBS))) / WEBS
    inputs, rng = complete_inputs(web), np.random.default_rng(1)
    plain = cpu_seconds(lambda: [plain_rejection(inputs, pedigree, rng) for _ in range(BATCHES)])
    work = f"One balanced {name} web (1 proposal in {1 / rate:,.0f})"
    return [Ratio(work, ours, "plain rejection in batched NumPy", plain / (BATCH * BATCHES * rate))]


if __name__ == "__main__":
    show(measure())
