schema_version: 1
name: dependence
min_kernel: "0.3"
methods:
  - id: dependence
    summary: A permutation test from your own measure of dependence between the rows and their sample labels.
    reference: Panda et al. (2024), Universally consistent K-sample tests via dependence measures. arXiv:1910.08883.
    class: dependence
    detects: what your function measures
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the value of your function, which is also the statistic
      direction: rises
    limits: {min_rows: 2}
    options:
      function:
        type: [function, string]
        choices: [covariance]
        required: true
        help: >-
          function(rows, labels) gets the N x p pooled rows and the N x k labels, one 0/1 column for each sample, and
          returns one number that grows with their dependence. "covariance" is the sum of the squared covariances
          between their columns.
    notes:
      - >-
        Both arguments are new float arrays at each call, and categories arrive as one 0/1 column for each level. The
        statistic is the function's value on the samples stacked in order. With `units`, the rows are shuffled within
        each sample first.
      - >-
        For each permutation the rows are reordered and the labels stay, so the test is valid even if the function
        depends on the order of the rows. The function must therefore work from the rows that it is given, not from a
        matrix computed beforehand. A slow function is run in several processes.
      - >-
        Invariances, bounds and consistency are those of the function.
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
      no_assumptions: unknown
      no_parameters: false
      implemented: true
      complexity: {value: B + 1 calls of the function}
      interpretable_units: unknown
      lower_bound: unknown
      upper_bound: unknown
      rotation_invariant: unknown
      location_invariant: unknown
      scale_invariant: unknown
      positive_definite: unknown
      symmetric: {if: the function ignores the order of the rows and of the label columns}
      triangle_inequality: unknown
      consistent: {if: the function's limit is 0 under independence and positive otherwise}
      hdlss_consistent: unknown
    conformance: {options: {function: covariance}}
