schema_version: 1
name: engineer
min_kernel: "0.3"
methods:
  - id: engineer
    aliases: [engineerMetric]
    summary: A norm of the difference between the column means.
    reference: Rachev (1991), Probability Metrics and the Stability of Stochastic Models. Wiley.
    class: summary-statistic
    detects: differences in the means
    blind_to: spread, dependence and shape
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the norm of the difference between the samples' column means, in the units of the data
      direction: rises
    options:
      order:
        type: [number, string]
        minimum: 1
        choices: [inf]
        default: 2
        help: The norm's order; inf takes the largest difference. R's types O, F and I are 1, 2 and inf.
    notes:
      - >-
        The statistic is in the unit of the data, and sees nothing but the means. `details["mean_difference"]` is the
        first sample's means less the second's.
      - >-
        Differs from R: any order from 1 up is allowed, and there is a permutation test.
    criteria:
      target: false
      numeric: true
      categorical: false
      mixed: false
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: false
      no_parameters: false
      implemented: true
      complexity: {value: O(N p B)}
      interpretable_units: true
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: {if: the order is 2, when: {order: 2}}
      location_invariant: true
      scale_invariant: false
      positive_definite: false
      symmetric: true
      triangle_inequality: true
      consistent: false
      hdlss_consistent: unknown
