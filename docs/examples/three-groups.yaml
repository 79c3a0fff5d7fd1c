# Do the three species differ? The default test, and the two next best for such data within five seconds.
format_version: 1
data:
  files: [penguins.csv]
  by: species
  exclude: [island, year]
methods: [omnibus]
select:
  require: [multiple_samples, mixed]
  max_seconds: 5
  count: 2
explain: true
seed: 0
adjust: holm
outputs:
  - {path: three-groups.json}
  - {path: three-groups.md}
