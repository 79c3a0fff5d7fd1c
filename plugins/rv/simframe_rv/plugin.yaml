schema_version: 1
name: rv
min_kernel: "0.3"
methods:
  - id: rv
    summary: The RV coefficient between the rows and their sample labels, which sees only differences of means.
    reference: >-
      Robert and Escoufier (1976), A unifying tool for linear multivariate statistical methods: the RV-coefficient.
      Applied Statistics 25.
    class: dependence
    detects: differences in the means
    blind_to: spread, dependence and shape
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the RV coefficient between the rows and their sample labels, from 0 to 1
      direction: rises
    limits: {min_rows: 2}
    notes:
      - >-
        Let X hold the centred rows, and V the centred labels, as one 0/1 column for each sample. The statistic is
        |X'V|^2 / (|X'X| |V'V|), where |A| is the root of the sum of A's squared entries. It is 0 if all rows are equal.
        Columns are not standardised. With one column and two samples it is the squared correlation.
    criteria:
      target: false
      numeric: true
      categorical: false
      mixed: false
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: true
      test: true
      no_training: true
      no_assumptions: false
      no_parameters: true
      implemented: true
      complexity: {value: "O(N min(N, p) (p + B))"}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {value: 1}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: {if: the means differ}
      hdlss_consistent: unknown
