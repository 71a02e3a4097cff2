# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# The offline study: every analysis, on an invented food web, at small sizes.
# Paths start at this file's folder. docs/config-keys.md lists every key and its default.
title: An illustrative forage fish study
note: The sizes are small so that this study runs in minutes. Its numbers are not for citing.
seed: 1
out: results/example

web:
  illustrative: true
  model: example/groups.csv
  diet: example/diet.csv
  pedigree: example/pedigree.csv
  series_files: example/series.csv  # invented, like the web
  draws: {source: fresh, count: 100}

# Each version of the web is fitted to the series. Every Ecosim run below uses those fits.
fit:
  predators: [Hake, Halibut, Sardine, Anchovy, Pelican, Sea lion]
  assumed:
    predators: invented time series

reference_points:
  forage: [Sardine, Anchovy, Herring]
  predators: [{name: Pelican, level: 0.6}]
  draws: 24

strategies:
  forage: [Sardine, Anchovy, Herring]
  values: example/values.csv
  runs: 50

tradeoffs:
  forage: [Sardine, Anchovy, Herring]  # each alone, then all three as one group
  draws: 4000
  values: example/values.csv  # prices and body masses
  guilds:
    fish: [Halibut, Salmon, Albacore, Hake, Rockfish, Flatfish, Mackerel]
    seabirds: [Pelican, Murre, Cormorant, Tern, Shearwater, Auklet]
    mammals: [Sea lion, Harbor seal, Dolphin, Humpback whale, Orca]
  fleets:
    halibut: [Halibut]
    salmon: [Salmon]
    hake: [Hake]
    albacore: [Albacore]
    groundfish: [Rockfish, Flatfish]
  functional_response:  # beta shapes; the paper gives none
    predator_dependence: [5, 5]
    density_dependence: [2, 8]
  sensitivities:  # add your own by name
    less_interference: {predator_dependence: [7, 3]}  # mean 0.7 in place of 0.5
    more_interference: {predator_dependence: [3, 7]}
  assumed:
    functional_response: functional-response shapes (the defaults were chosen to agree with Koehn et al. 2017)

control:
  web:  # the plan that earns most on the web above
    manage: [Sardine, Anchovy]
    values: example/values.csv
    protect: Pelican
  paper: true  # and in the model of Sanchirico and Essington (2021), to which the rest applies
  regimes: [A, S, H, A+S, A+H, S+H, A+S+H]
  variability: [constant, synchronous, antisynchronous]  # also: different_period
  # Also: high_prices, low_stocks, fixed_survival, fixed_breeding.
  sensitivities: [base, high_discount]
  # Add your own by naming overrides, such as  cheap_halibut: {halibut.price: 5000}
  extra_sensitivities: {}
  floors: [0, 0.1, 0.2]
  # Every parameter can be set here; the defaults are those of Sanchirico and Essington (2021).
  parameters:
    horizon: 40
    discount_rate: 0.04
  draws:
    webs: 8
    variability: [synchronous]
    sensitivities: [base]
    floors: [0, 0.2]
    groups: {anchovy: Anchovy, sardine: Sardine, halibut: Halibut, pelican: Pelican}
  assumed:
    draws: forage stocks and diets scale with each web's ratio to the base web

# Fifty years of heavier fishing in Ecosim, on top of the present catch (Dowd et al. 2022).
depletion:
  targets: [Sardine, Anchovy]
  harvest_rates: [0.25, 0.5]
  rules: [constant, quota]  # an added fishing mortality, and a quota with assessment error

# What must predators be worth for a forage fish to be left in the water? (Dowd et al. 2022)
critical_value:
  target: Mesopelagics
  price: 0.68 # dollars a pound
  predators: example/predators.csv
  mortalities: [0.22, 0.62, 1.1]
  willingness_to_pay: {low: 1, high: 10} # dollars a pound of non-commercial predators
  assumed:
    price: the target sells as fishmeal
    predators: illustrative classes and prices of predators
    mortalities: other mortalities
    costs: fishing costs
    willingness_to_pay: illustrative willingness to pay

# The equilibrium model beside Ecosim. Forage groups and guilds are those of `tradeoffs`.
agreement:
  webs: 100
  years: 300 # long enough for whales to settle

# The logistic fishery and the Peruvian anchoveta of Miller et al. 2019, on a coarse grid and a
# tenth of the paper's sample paths. Give `age_structured.stocks` for your own stock.
forecast:
  samples: 10000
  logistic:
    growth: [0.2, 0.6, 1.0]
    sigma: [0, 0.1, 0.3, 0.5]
    sensitivities: # null leaves a default sensitivity out
      uninformative: {accuracy: 0.5}
      imperfect: null
      large_shock: null
      risk_averse: null
  age_structured:
    sigma: [0, 0.2, 0.4]
    sensitivities:
      imperfect: null
  assumed:
    logistic.growth: range of growth rates
    logistic.sigma: range of stock uncertainty
    logistic.initial_stock: initial stock
    age_structured.sigma: range of stock uncertainty
    age_structured.stocks: initial stock

# Shetland sandeel, with kittiwakes and terns (Richerson et al. 2010). Give `stock` and
# `predators` for your own fishery, and reword the marks to match.
social_value:
  draws: 100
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
