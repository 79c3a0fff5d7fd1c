schema_version: 1
name: characteristic
min_kernel: "0.3"
methods:
  - id: characteristic
    aliases: [LHZ]
    summary: The mean squared gap between two empirical characteristic functions, at differences of rows.
    reference: >-
      Li, Hu and Zhang (2023), Measuring and testing homogeneity of distributions by characteristic distance.
      Statistical Papers 64, doi:10.1007/s00362-022-01327-7.
    class: distance
    detects: any difference
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the mean squared gap between the samples' characteristic functions
      direction: rises
    limits: {min_rows: 2}
    notes:
      - >-
        A characteristic function gives a complex number for each frequency. Here the frequencies are the differences
        between two rows of one sample. The statistic is the squared size of the gap between the samples' functions,
        averaged over the frequencies of each sample, and added for the two.
      - >-
        The unit matters: widely spread data, or many columns, give frequencies so high that only noise is left. Scale
        the data to a spread near 1. Two samples that are each constant have no frequency but 0, and score 0 however
        far apart they lie.
      - >-
        Each permutation costs O(N^3), so lower `n_resamples` or set `early_stop` beyond a few hundred rows.
      - >-
        Differs from R: the statistic agrees, and a seed always repeats the permutations.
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
      no_assumptions: true
      no_parameters: true
      implemented: true
      complexity: {value: O(N^2 p + N^3 B)}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {value: 8}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: false
      positive_definite: {if: the distributions are continuous}
      symmetric: true
      triangle_inequality: unknown
      consistent: {if: the distributions are continuous}
      hdlss_consistent: unknown
    conformance:
      skip: {units: "Differences of rows serve as frequencies, so the unit is part of the statistic."}
