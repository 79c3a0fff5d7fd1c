schema_version: 1
name: omnibus
summary: The default test.
methods:
  - id: omnibus
    summary: Looks for differences in location, spread, dependence, local structure and single columns in one exact test.
    reference: This project; docs/default-test.md describes it.
    class: combined
    tail: upper
    nulls: [permutation, none]
    distance: auto
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: true
      test: true
      no_training: true
      no_assumptions: true
      no_parameters: true
      implemented: false
      complexity: {value: "O(N^2 (p + k B)) up to 10,000 rows, then O(N (p log N + k B))"}
      interpretable_units: false
      lower_bound: false
      upper_bound: false
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: unknown
      symmetric: true
      triangle_inequality: false
      consistent: {if: the path is the exact one}
      hdlss_consistent: unknown
