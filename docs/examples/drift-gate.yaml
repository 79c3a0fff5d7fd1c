# Exit with status 1 if the current season's measurements have drifted from the reference season's.
format_version: 1
data:
  files: [season-2007.csv, season-2009.csv]
  strata: species        # a change in the mix of species is not drift
  nan_policy: keep       # but a change in what is missing is
options: {early_stop: true}
explain: true
seed: 0
fail_below: 0.01
