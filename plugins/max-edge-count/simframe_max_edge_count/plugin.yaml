schema_version: 1
name: max-edge-count
min_kernel: "0.3"
methods:
  - id: max-edge-count
    aliases: [ZC]
    summary: Takes the larger of two edge-count scores, one for location and one for scale.
    reference: >-
      Chu and Chen (2019), Asymptotic distribution-free change-point detection for multivariate and non-Euclidean data.
      Annals of Statistics 47. Zhang and Chen (2022), Graph-based two-sample tests for data with repeated observations.
      Statistica Sinica 32, doi:10.5705/ss.202019.0116.
    class: graph
    detects: differences in which samples neighbouring rows come from
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    distance: auto
    graph: {default: mst}
    limits: {min_rows: 2}
    options:
      kappa:
        type: number
        above: 0
        default: 1.14
        help: The weight of the score for location against that for scale.
    notes:
      - >-
        The statistic is the larger of kappa times `z_w`, a z-score for a shift, and the absolute value of `z_d`, a
        z-score for a change of spread. If no permutation can change one of them, it is left out.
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
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 p + N B)}
      interpretable_units: false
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
  - id: max-edge-count-cat
    aliases: [ZC_cat]
    summary: The max-edge-count test for repeated rows, on a graph of the distinct ones.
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
      kappa:
        type: number
        above: 0
        default: 1.14
        help: The weight of the score for location against that for scale.
    notes:
      - >-
        The statistic is the larger of kappa times `z_w`, a z-score for a shift, and the absolute value of `z_d`, a
        z-score for a change of spread. If no permutation can change one of them, it is left out.
      - >-
        `details` is that of max-edge-count, with the number of distinct rows, `n_distinct`. For sample sizes n_1 and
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
      interpretable_units: false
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
