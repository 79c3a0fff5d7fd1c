schema_version: 1
name: kmd
min_kernel: "0.3"
methods:
  - id: kmd
    aliases: [KMD]
    summary: Measures from 0 to 1 how well a row's neighbours tell which sample it is from.
    reference: >-
      Huang and Sen (2023), A kernel measure of dissimilarity between M distributions. Journal of the American
      Statistical Association, doi:10.1080/01621459.2023.2298036.
    class: graph
    detects: any difference
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: the dissimilarity eta, from about 0 for equal distributions to 1 for samples that do not overlap
      direction: rises
    distance: auto
    graph: {default: knn}
    limits: {min_rows: 2}
    options:
      label_kernel:
        type: [string, list]
        choices: [discrete]
        default: discrete
        help: >-
          How alike two samples' labels are. `discrete` is the identity matrix. Otherwise a symmetric, positive
          semi-definite k x k matrix that is not constant, in the order of the samples.
    notes:
      - >-
        The statistic and `estimate` are both the measure that the paper calls eta. It is near 0, and can be negative,
        for equal distributions, and it is 1 if no edge joins two samples. `details` has its z-score and the graph's k.
      - >-
        The graph's k is by default N / 10 rounded up for knn, and 1 for mst. To estimate eta rather than to test, take
        a small k.
      - >-
        Equal distances are ordered at random, so on tied data the statistic depends on the seed. If all rows coincide,
        the p-value is 1.
      - >-
        Differs from R: R's statistic is the z-score under the asymptotic null; it takes any square table for distances;
        and on tied data it draws one graph for eta and another for the p-value.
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
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 p + K N B) for K neighbours}
      interpretable_units: false
      lower_bound: {if: the sizes are fixed}
      upper_bound: {value: 1, if: the label kernel is discrete, when: {label_kernel: discrete}}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: true
      symmetric: true
      triangle_inequality: n/a
      consistent: {if: the graph's k grows more slowly than N}
      hdlss_consistent: unknown
