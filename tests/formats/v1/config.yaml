format_version: 1
comparisons:
  - name: sexes
    files: [penguins.csv]
    by: sex
    strata: species
    exclude: [island]
    types: {year: ordered}
    nan_policy: omit
    scale_columns: true
    read: {separator: ",", missing: [unknown]}
    methods:
      - energy
      - {method: mmd, kernel: laplacian, bandwidth: 0.5}
      - engineer
  - name: islands
    files: [penguins.csv]
    by: island
    columns: [bill_length_mm, body_mass_g]
select: {require: [multiple_samples], goal: test, difference: shift, max_seconds: 60, count: 1}
options: {n_resamples: 49, workers: 1, memory_limit: 1GB}
seed: 7
adjust: benjamini-hochberg
explain: true
fail_below: 0.1
outputs: [{path: study.json, format: json}]
