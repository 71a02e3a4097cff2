site_name: forageflow
theme: {name: readthedocs, highlightjs: false}
strict: true
use_directory_urls: false
validation: {omitted_files: warn, unrecognized_links: warn, anchors: warn}
nav:
  - index.md
  - Start: [install.md, your-own-web.md, tutorial.md]
  - Advice:
      - methods/fit.md
      - methods/reference-points.md
      - methods/strategies.md
      - methods/best-plan.md
      - methods/tradeoffs.md
      - methods/depletion.md
      - methods/critical-value.md
      - methods/agreement.md
  - The papers' fisheries: [methods/control.md, methods/forecast.md, methods/social-value.md]
  - The model:
      - methods/mass-balance.md
      - methods/sampler.md
      - methods/ecosim.md
      - methods/scenarios.md
      - methods/uncertainty.md
  - Reference: [formats.md, config.md, config-keys.md, results.md, python.md, clusters.md]
  - Developers: [architecture.md, benchmarks.md]
