site_name: simframe
theme: {name: readthedocs, highlightjs: false}
hooks: [docs/method_pages.py]
exclude_docs: |
  *.py
  __pycache__/
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options: {show_root_heading: true, show_source: false, show_bases: false, heading_level: 3}
markdown_extensions: [attr_list, mkdocs-click]
validation: {omitted_files: warn, anchors: warn}
not_in_nav: methods/*
nav:
  - Getting started: index.md
  - How to:
      - Repeated measures and time series: repeated-measures.md
      - Surveys and count tables: surveys.md
      - Adjust for covariates and check balance: covariates.md
      - Gate drift in CI: drift-gate.md
      - Monitor a table over time: monitoring.md
      - Find when a table changed: changes.md
      - Compare windows of time: windows.md
      - Compare many sites: many-sites.md
      - Check synthetic data: synthetic-data.md
      - Batch effects and community data: batch-effects.md
      - Compare text: text.md
      - Compare images: images.md
      - Read from a database: databases.md
  - Using it:
      - Choosing a method: choosing.md
      - The default test: default-test.md
      - Reading a result: results.md
      - Files and columns: files.md
      - Large data: large-data.md
      - Clusters: cluster.md
      - Configs: configs.md
      - Coming from other tools: from-r.md
      - Example data: examples/README.md
  - Extending it:
      - Writing a plugin: plugins.md
      - Hooks: specs/hooks.md
      - Readers: specs/readers.md
      - Encoders: specs/encoders.md
      - Tasks: specs/tasks.md
      - Manifest: specs/manifest.md
      - Criteria: specs/criteria.md
      - Architecture: architecture.md
  - Reference:
      - Methods: methods/index.md
      - API: api.md
      - Command line: cli.md
      - False alarms by design: calibration.md
      - Benchmarks: benchmarks.md
      - Published simulations: papers.md
