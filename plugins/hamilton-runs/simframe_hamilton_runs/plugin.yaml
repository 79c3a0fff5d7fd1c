schema_version: 1
name: hamilton-runs
min_kernel: "0.3"
methods:
  - id: hamilton-runs
    aliases: [BMG]
    summary: Counts the runs of one sample along a short path through all rows.
    reference: >-
      Biswas, Mukhopadhyay and Ghosh (2014), A distribution-free two-sample run test applicable to high-dimensional
      data. Biometrika 101, doi:10.1093/biomet/asu045.
    class: graph
    detects: differences in which samples neighbouring rows come from
    tail: lower
    nulls: [exact, asymptotic, permutation, none]
    varying_sizes: true
    distance: auto
    graph: {default: hamilton, fixed: true}
    limits: {min_rows: 2}
    notes:
      - >-
        The path visits every row once, and is built from the shortest pairs up. A run is a stretch of it within one
        sample, and the statistic is the number of runs. If the samples do not differ, that has the distribution of the
        Wald-Wolfowitz runs test whatever the data, so the exact p-value needs no resampling. `details` has its mean,
        variance and z-score.
      - >-
        With `units`, permutations change the sizes of the samples, and with them the number of runs to expect. The
        p-value then compares z-scores, each for its own sizes, while the statistic stays as it is.
      - >-
        Equal distances are ordered at random, so on tied data the statistic depends on the seed. If all rows coincide,
        the p-value is 1.
      - >-
        Differs from R: only few runs reject, where R's p-values are two-sided; the default null is exact, at any size;
        and R's exact sum is wrong for 2 runs and in its upper tail.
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
      complexity: {value: O(N^2 p)}
      interpretable_units: true
      lower_bound: {value: 2}
      upper_bound: {if: the sizes are fixed}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: n/a
      consistent: unknown
      hdlss_consistent: true
