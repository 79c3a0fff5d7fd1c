schema_version: 1
name: friedman-rafsky
min_kernel: "0.3"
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
    varying_sizes: true
    estimate:
      meaning: the number of edges that join the two samples
      direction: falls
    distance: auto
    graph: {default: mst}
    limits: {min_rows: 2}
    notes:
      - >-
        By default the graph is the minimum spanning tree, the shortest network that connects all rows. The statistic is
        the count's z-score: its distance from the mean over all permutations, in standard deviations.
      - >-
        `details` has the numbers of edges within and between the samples (`counts`), and their means over all
        permutations (`expected_counts`). It also has two z-scores of the counts within the samples: `z_w`, of their
        weighted sum, responds to a shift, and `z_d`, of their difference, to a change of spread. `df` is how many of
        the two can vary.
      - >-
        Equal distances are ordered at random, so on tied data the statistic depends on the seed. If all rows coincide,
        the p-value is 1.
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
  - id: friedman-rafsky-cat
    aliases: [FR_cat]
    summary: The friedman-rafsky test for repeated rows, on a graph of the distinct ones.
    reference: >-
      Chen and Zhang (2013), Graph-based tests for two-sample comparisons of categorical data. Statistica Sinica 23.
      Zhang and Chen (2022), Graph-based two-sample tests for data with repeated observations. Statistica Sinica 32,
      doi:10.5705/ss.202019.0116.
    class: graph
    detects: any difference in categories or other repeated values
    tail: lower
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: the total weight of the edges that join the two samples
      direction: falls
    distance: hamming
    graph: {default: nnl, choices: [nnl, mst]}
    limits: {min_rows: 2}
    options:
      aggregate:
        type: string
        choices: [union, average]
        default: union
        help: >-
          Repeated rows make many graphs equally short. `union` takes every edge that one of them has, and `average`
          takes the mean count over them all.
    notes:
      - The statistic is the z-score of the weight of the edges between the samples. `estimate` is that weight.
      - >-
        `details` is that of friedman-rafsky, with the number of distinct rows, `n_distinct`. For sample sizes n_1 and
        n_2, `z_w` weighs the first sample's count by n_2 - 1 and the second's by n_1 - 1.
      - >-
        On the default graph the statistic needs no randomness. After one pass over the rows, the cost depends only on
        U, the number of distinct ones. Under a precomputed distance, two rows are the same if all their distances are.
      - >-
        The default distance only tells equal from unequal, so give another for measurements. Under it, all rows with no
        value in common are equally far apart, and the graph may join every such pair. That can hide even a complete
        separation, so the result warns when most edges are of that kind.
      - >-
        Differs from R: the default graph is nnl, since R's one spanning tree depends on the names of the levels; rows
        are compared by value and not as pasted text; and resamples that tie with the observed value count in full.
    # The suite draws continuous columns, on which all Hamming distances are equal.
    conformance: {options: {distance: gower}}
    criteria:
      target: false
      numeric: {if: values repeat or another distance is chosen}
      categorical: true
      mixed: {if: values repeat or another distance is chosen}
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: false
      no_parameters: false
      implemented: true
      complexity: {value: O(N p + U^2 p + U^2 B) for U distinct rows}
      interpretable_units: true
      lower_bound: {if: the sizes are fixed}
      upper_bound: {if: the sizes are fixed}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: n/a
      consistent: unknown
      hdlss_consistent: unknown
