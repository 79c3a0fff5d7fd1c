schema_version: 1
name: barakat
min_kernel: "0.3"
methods:
  - id: barakat
    aliases: [BQS]
    summary: Adds up the counts of same-sample neighbours over every size of neighbourhood.
    reference: >-
      Barakat, Quade and Salama (1996), Multivariate homogeneity testing using an extended concept of nearest neighbors.
      Biometrical Journal 38, doi:10.1002/bimj.4710380509.
    class: graph
    detects: differences that make rows of one sample nearer each other
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    distance: auto
    limits: {min_rows: 2}
    notes:
      - >-
        Each row ranks the others by distance. The statistic is the sum of N less that rank, over the ordered pairs
        within a sample. `details` has its permutation mean and variance.
      - Equal distances share their mean rank, so the statistic needs no randomness. The ranks take 4 N^2 bytes.
      - >-
        With `units`, permutations change the sizes of the samples, and with them the sum to expect. The p-value then
        compares z-scores, each for its own sizes, while the statistic stays as it is.
      - >-
        Differs from R: R ranks ties by row order, leaves out the resamples that tie with the observed value, and makes
        no test by default.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: false
      no_parameters: true
      implemented: true
      complexity: {value: O(N^2 (p + log N + B))}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {if: the sizes are fixed}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: n/a
      consistent: unknown
      hdlss_consistent: unknown
