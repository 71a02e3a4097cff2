# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# The five papers on the published California Current data, at the papers' sizes.
# The data is downloaded, or copied from the folder that FORAGEFLOW_DATA names.
title: Forage fish and their predators in the California Current
seed: 1
out: results/california_current

web:
  dataset: california_current
  draws: {source: published, count: 500}

reference_points:
  forage: [Sardine, Anchovy, Herring]
  predators: [{name: Brown Pelican}]
  draws: 500

strategies:
  forage: [Sardine, Anchovy]
  variability:  # `base` has a spread of 0.3 on production
    base: {}
    synchronous: {cycles: synchronous}
  sensitivities:
    poor_assessment: {cv: 0.6}
  values: california_current/values.csv
  plan_runs: 2
  runs: 500

tradeoffs:
  forage: [Sardine, Anchovy, Herring]  # each alone, then all three as one group
  draws: 10000
  values: california_current/values.csv  # prices and body masses, each with its source
  guilds:
    fish: [Yellowtail rock., Black rock., Nearshore rock., Yelloweye rock., Greenstriped,
      Shelf rock., Shortbelly, Petrale sole, Halibut, Hake, Lingcod, Arrowtooth, Sablefish,
      Albacore, Salmon, Grenadiers, Dogfish, Canary rock., P. Ocean Perch, Widow rock.,
      Splitnose rock., Slope rock., Shortspine thorny., Longspine thorny., Flatfish, Skates,
      Sharks]
    seabirds: [Common murre, Cassin's auklet, Rhino. auklet, Tufted Puffin, Cali. gull,
      Western Gull, Kittiwake, Albatross, Fulmar, Shearwater, Leach's S. Petrel, Brandt's corm.,
      Double corm., Pelagic cormorant, Murrelet, Pigeon Guillemot, Caspian tern, Brown Pelican]
    mammals: [Transient Orcas, Resident Orcas, Porpoises, Humpback whale, Minke whale, Fin whale,
      Sperm whale, Harbor seals, Sea Lions, Juv. Ele. Seal, Adult N. Ele. Seal, Fur seals,
      Blue whale, Gray whale, Dolphins]
  fleets:  # the paper does not list its groundfish: here, all other fish predators but sharks
    halibut: [Halibut]
    salmon: [Salmon]
    hake: [Hake]
    albacore: [Albacore]
    groundfish: [Yellowtail rock., Black rock., Nearshore rock., Yelloweye rock., Greenstriped,
      Shelf rock., Shortbelly, Petrale sole, Lingcod, Arrowtooth, Sablefish, Grenadiers, Dogfish,
      Canary rock., P. Ocean Perch, Widow rock., Splitnose rock., Slope rock., Shortspine thorny.,
      Longspine thorny., Flatfish, Skates]
  functional_response:  # beta shapes; the paper gives none
    predator_dependence: [5, 5]
    density_dependence: [2, 8]
  sensitivities:  # add your own by name
    less_interference: {predator_dependence: [7, 3]}  # mean 0.7 in place of 0.5
    more_interference: {predator_dependence: [3, 7]}
    less_crowding: {density_dependence: [1, 9]}  # mean 0.1 in place of 0.2
    more_crowding: {density_dependence: [3, 7]}
    # These two keep the means, so they test the directions and not the sizes.
    wider: {predator_dependence: [2, 2], density_dependence: [1, 4]}
    narrower: {predator_dependence: [20, 20], density_dependence: [8, 32]}
  assumed:
    functional_response: functional-response shapes (the defaults were chosen to agree with Koehn et al. 2017)

control:
  web:  # the paper's question, on the full web
    manage: [Anchovy, Sardine, Halibut]
    values: california_current/values.csv
    protect: Brown Pelican
    variability: [constant, synchronous, antisynchronous]
  paper: true
  # The paper's grid: 7 regimes x 4 patterns x 6 sensitivities x 5 floors.
  regimes: [A, S, H, A+S, A+H, S+H, A+S+H]
  variability: [constant, synchronous, antisynchronous, different_period]
  sensitivities: [base, high_discount, high_prices, low_stocks, fixed_survival, fixed_breeding]
  # Add your own by naming overrides, such as  cheap_halibut: {halibut.price: 5000}
  extra_sensitivities: {}
  floors: [0, 0.05, 0.1, 0.15, 0.2]
  # Every parameter can be set here; the defaults are the paper's.
  parameters:
    horizon: 40
    discount_rate: 0.04
  draws:
    webs: 100  # up to 500
    variability: [constant, synchronous, antisynchronous]
    sensitivities: [base]
    floors: [0, 0.2]
    groups: {anchovy: Anchovy, sardine: Sardine, halibut: Halibut, pelican: Brown Pelican}
  assumed:
    draws: forage stocks and diets scale with each web's ratio to the base web

# Scenarios 6 to 8 of Dowd et al. 2022, and the same for the three fished forage stocks.
depletion:
  targets: [mesopelagics, Sardine, Anchovy, Herring]
  harvest_rates: [0.25, 0.5]
  rules: [constant, quota]  # the paper's is the quota, with errors uniform on 0.5 to 1.5
  assumed:
    vulnerability: Ecosim vulnerability of 2, unless set by table

# Is a mesopelagic fishery worth more than the fish as forage? (Dowd et al. 2022)
critical_value:
  target: mesopelagics
  price: 0.68 # dollars a pound: Peruvian fishmeal in 2016
  # The predators' classes and prices are the authors'. Give `predators`, a table, to use others.
  mortalities: [0.22, 0.62, 1.75, 1.1]
  willingness_to_pay: {lowest: 0.07, mean: 36, highest: 254} # the paper's, in dollars a pound
  assumed:
    price: null # the paper gives its source
    costs: fishing costs, as in Dowd et al. 2022

# The equilibrium model beside Ecosim. Forage groups and guilds are those of `tradeoffs`.
agreement:
  webs: 500
  shard_size: 125

# The logistic fishery and the Peruvian anchoveta of Miller et al. 2019. Give
# `age_structured.stocks` for your own. A sensitivity added here runs only its own cells.
forecast:
  samples: 100000
  logistic:
    # The paper's text gives no grid. Growth 0.9 and sigma 0.75 are here because they give its
    # +26% and -63%, so the claims that rest on them count as tuned.
    growth: [0.2, 0.4, 0.6, 0.8, 0.9, 1.0]
    sigma: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75]
    ramped: true
    sensitivities:
      imperfect: {accuracy: 0.76}
      uninformative: {accuracy: 0.5}
      large_shock: {shock_size: 0.4}
      risk_averse: {risk_aversion: 0.5}
  age_structured:
    sigma: [0, 0.1, 0.2, 0.3, 0.4, 0.5]
    sensitivities:
      imperfect: {accuracy: 0.76}
      high_recruitment: {recruitment_factor: 2}
  assumed:
    logistic.growth: range of growth rates
    logistic.sigma: range of stock uncertainty
    logistic.initial_stock: initial stock
    logistic.sensitivities.risk_averse: degree of risk aversion
    age_structured.sigma: range of stock uncertainty
    age_structured.stocks: initial stock
    age_structured.sensitivities.high_recruitment: size of the rise in recruitment

# Shetland sandeel, with kittiwakes and terns (Richerson et al. 2010). Give `stock` and
# `predators` for your own fishery, and reword the marks to match.
social_value:
  draws: 500
  assumed:
    stock.weight_at_age: sandeel weights at age
    stock.natural_mortality: sandeel natural mortality
    stock.unfished_biomass: unfished sandeel biomass
    stock.maturity_age: sandeel age at maturity
    stock.plus_group: sandeel plus group
    stock.selectivity_width: width of sandeel selectivity
    cost_share: cost of fishing
    recruitment_sigma: recruitment noise
    parameter_sigma: spread of the stock's parameters
  calibrated:
    stock.steepness: sandeel steepness, to the paper's F_MSY
    stock.selectivity_midpoint: sandeel selectivity, to the paper's biomass at F_MSY
