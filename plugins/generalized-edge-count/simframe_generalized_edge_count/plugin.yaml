schema_version: 1
name: generalized-edge-count
min_kernel: "0.3"
methods:
  - id: generalized-edge-count
    aliases: [CF]
    summary: Looks at the edges within each sample, and so finds differences of scale as well as of location.
    reference: >-
      Chen and Friedman (2017), A new graph-based two-sample test for multivariate and object data. Journal of the
      American Statistical Association 112, doi:10.1080/01621459.2016.1147356.
    class: graph
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    distance: auto
    graph: {default: mst}
    limits: {min_rows: 2}
    notes:
      - >-
        The statistic is the squared Mahalanobis distance of the two within-sample counts from their permutation means.
        It has 2 degrees of freedom, or 1 where all rows have equally many edges.
      - >-
        `details` has the numbers of edges within and between the samples (`counts`), and their means over all
        permutations (`expected_counts`). It also has two z-scores of the counts within the samples: `z_w`, of their
        weighted sum, responds to a shift, and `z_d`, of their difference, to a change of spread. `df` is how many of
        the two can vary.
      - >-
        Equal distances are ordered at random, so on tied data the statistic depends on the seed. If all rows coincide,
        the p-value is 1.
      - >-
        Differs from R: R breaks ties by row order, which invalidates the test on tied data; its variance is too small
        on a nearest-neighbour graph; and it keeps 2 degrees of freedom on a matching.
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
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 p + N B)}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {if: the sizes are fixed}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: n/a
      consistent: true
      hdlss_consistent: unknown
  - id: generalized-edge-count-cat
    aliases: [CF_cat]
    summary: The generalized-edge-count test for repeated rows, on a graph of the distinct ones.
    reference: >-
      Zhang and Chen (2022), Graph-based two-sample tests for data with repeated observations. Statistica Sinica 32,
      doi:10.5705/ss.202019.0116.
    class: graph
    detects: any difference in categories or other repeated values
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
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
      - >-
        The statistic is the squared Mahalanobis distance of the two within-sample counts from their permutation means.
        It equals z_w^2 + z_d^2.
      - >-
        `details` is that of generalized-edge-count, with the number of distinct rows, `n_distinct`. For sample sizes
        n_1 and n_2, `z_w` weighs the first sample's count by n_2 - 1 and the second's by n_1 - 1.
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
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {if: the sizes are fixed}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: n/a
      consistent: unknown
      hdlss_consistent: unknown
