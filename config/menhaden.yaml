# yaml-language-server: $schema=../workflow/schemas/config.schema.json
# Atlantic menhaden and striped bass: the model of Chagaris et al. 2020, from its saved grids.
# The grids are downloaded, or copied from the folder that FORAGEFLOW_DATA names.
title: Atlantic menhaden and their predators
note: This model counts the whole coast, so read t/km² as million tonnes, and $/km² as million dollars.
seed: 1
out: results/menhaden

web:
  dataset: nwacs_mice
  stanzas: menhaden/stages.csv
  stanza_groups: menhaden/populations.csv
  scenario: 1
  series: 1  # 1985 to 2017. Futures start at its end.

fit: {}

reference_points:
  forage: [menhaden]
  # The managers' target and threshold for striped bass, as multiples of its 2017 spawning biomass,
  # when it is fished at its target F of 0.20, against 0.31 in 2017.
  predators:
    - {name: striped bass, level: 1.67, of: present, measure: spawning_biomass, fishing_factor: 0.65}
    - {name: striped bass, level: 1.335, of: present, measure: spawning_biomass, fishing_factor: 0.65}
  assumed:
    predators: levels and F for striped bass, as the multiples of 2017 that its assessment gives

strategies:
  forage: [menhaden]
  risk: {fall: 0.1, chance: 0.25}  # our choice, about as strict as the target for striped bass
  values: menhaden/values.csv
  plan_runs: 2
  runs: 200

control:
  web:
    manage: [menhaden, Atlantic herring]
    values: menhaden/values.csv
    protect: striped bass
