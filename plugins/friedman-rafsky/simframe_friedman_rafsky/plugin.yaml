schema_version: 1
name: friedman-rafsky
min_kernel: "0.1"
methods:
  - id: friedman-rafsky
    aliases: [FR]
    summary: Counts the edges of a similarity graph that join the two samples.
    reference: >-
      Friedman and Rafsky (1979), Multivariate generalizations of the Wald-Wolfowitz and Smirnov two-sample tests.
      Annals of Statistics 7.
    class: graph
    tail: lower
    nulls: [permutation, asymptotic, none]
    distance: auto
    graph: {default: mst}
    limits: {min_rows: 2}
    notes:
      - The statistic is the count's z-score under its exact permutation moments. `estimate` is the count.
      - Equal distances are ordered at random, so on tied data the statistic depends on the seed.
      - >-
        Differs from R: R breaks ties by row order, which invalidates the test on tied data, and its variance is too
        small on a nearest-neighbour graph.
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
      complexity: {value: O(N^2 p + N B)}
      interpretable_units: true
      lower_bound: {if: the sizes are fixed}
      upper_bound: {if: the sizes are fixed}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: n/a
      consistent: true
      hdlss_consistent: false
