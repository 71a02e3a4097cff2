# The California Current study, cut down to a check of a few minutes. Trade-offs keep their size.
extends: california_current.yaml
note: Most sizes are reduced from the papers'. Run california_current for numbers to cite.
out: results/california_current_reduced

tradeoffs:
  sensitivities: {less_crowding: null, more_crowding: null, wider: null, narrower: null}

reference_points:
  draws: 8

strategies:
  variability: {synchronous: null}
  sensitivities: {poor_assessment: null}
  plan_runs: 0
  search: [constant]
  runs: 25

control:
  web: {regimes: [[Anchovy], [Sardine]], variability: [constant]}
  sensitivities: [base]
  floors: [0, 0.2]
  draws:
    webs: 4
    variability: [synchronous]

depletion:
  targets: [mesopelagics, Sardine]
  assessment_draws: 100

agreement:
  webs: 24

forecast:
  samples: 1000
  logistic:
    growth: [0.2, 1.0]
    sigma: [0, 0.2, 0.5]
  age_structured:
    sigma: [0, 0.3]

social_value:
  draws: 40
