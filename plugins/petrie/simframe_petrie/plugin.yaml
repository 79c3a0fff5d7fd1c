schema_version: 1
name: petrie
min_kernel: "0.3"
methods:
  - id: petrie
    aliases: [Petrie]
    summary: Pairs up the rows of several samples at least total distance, and counts the pairs that mix two samples.
    reference: >-
      Petrie (2016), Graph-theoretic multisample tests of equality in distribution for high dimensional data.
      Computational Statistics & Data Analysis 96, doi:10.1016/j.csda.2015.11.003.
    class: graph
    detects: differences in which samples neighbouring rows come from
    tail: lower
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: the number of matched pairs whose rows are from different samples
      direction: falls
    cautions:
      asymptotic: can give p-values that are too small unless the samples are large, as the counts move in steps of 2.
    distance: auto
    graph: {default: matching, fixed: true}
    limits: {min_rows: 2}
    notes:
      - >-
        The statistic is the z-score of the number of mixed pairs: its distance from the mean over all permutations, in
        standard deviations. For two samples it is that of crossmatch. `details` has the k x k counts of pairs, their
        means, and the count's standard deviation.
      - >-
        With an odd number of rows, the one that gets no partner is left out. `details` then gives its position in the
        input, from 0, as `deleted_row`, and its sample as `deleted_from`.
      - >-
        Equal distances are ordered at random, so on tied data the statistic depends on the seed. If all rows coincide,
        the p-value is 1.
      - >-
        Differs from R: R breaks ties by row order, truncates distances to integers, keeps the deleted row in the sample
        sizes, and has no permutation null.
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
      no_assumptions: false
      no_parameters: true
      implemented: true
      complexity: {value: O(N^2 p + N^3) at worst}
      interpretable_units: true
      lower_bound: {if: the sizes are fixed}
      upper_bound: {if: the sizes are fixed}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: n/a
      consistent: unknown
      hdlss_consistent: unknown
