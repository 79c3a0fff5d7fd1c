schema_version: 1
name: anosim
min_kernel: "0.3"
methods:
  - id: anosim
    summary: Compares the ranks of the distances between samples with the ranks of those within them.
    reference: >-
      Clarke (1993), Non-parametric multivariate analyses of changes in community structure. Australian Journal of
      Ecology 18.
    class: distance
    detects: differences that make rows of one sample nearer each other
    tail: upper
    nulls: [permutation, none]
    distance: auto
    estimate: {meaning: "R, which is near 0 for mixed samples and 1 for separate ones", direction: rises}
    uses: [ecology]
    varying_sizes: true
    notes:
      - >-
        All M distances between pairs of rows are ranked, and ties get their mean rank. R is the mean rank between
        samples less that within them, over M / 2. It stores an N x N matrix.
      - >-
        It responds to spread as well as location. If the larger sample is the more spread out, R can be negative and
        the test misses the difference.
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
      implemented: true
      complexity: {value: O(N^2 (p + log N + B))}
      interpretable_units: false
      lower_bound: {value: -1}
      upper_bound: {value: 1}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: false
      hdlss_consistent: unknown
