schema_version: 1
name: kmerf
min_kernel: "0.3"
methods:
  - id: kmerf
    summary: Correlates the sample labels with how often a random forest puts two rows in one leaf.
    reference: >-
      Panda, Shen and Vogelstein (2024), Learning interpretable characteristic kernels via decision forests.
      arXiv:1812.00029. For k samples: Panda et al. (2024), Universally consistent K-sample tests via dependence
      measures. arXiv:1910.08883.
    class: dependence
    detects: any difference that the forest can learn
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: >-
        the correlation between sharing a leaf and sharing a sample, at most 1; in-sample it is far above 0 even by
        chance
      direction: rises
    limits: {min_rows: 2}
    options:
      evaluation:
        type: string
        choices: [holdout, in-sample]
        default: holdout
        help: >-
          Evaluate on rows that the forest has not seen, or on its training rows as published. The latter grows a
          forest for every permutation, and has no asymptotic null.
      test_fraction:
        type: number
        above: 0
        below: 1
        default: 0.5
        only_if: {evaluation: [holdout]}
        help: The share of each sample that is held out, rounded down. It must come to at least 2 rows.
      n_trees: {type: integer, minimum: 1, default: 500, help: The number of trees in the forest.}
    notes:
      - >-
        A scikit-learn forest with default settings learns the sample from the row; categories are one-hot coded. The
        statistic is the unbiased correlation of `dcor`, with the share of trees that part two rows as their distance.
        The split and the forest depend on the seed.
      - >-
        With a holdout, only the labels of the held-out rows are permuted, and the asymptotic null is the chi-square
        bound of `dcor` on those rows. `details` holds `feature_importances` by column name, and with a holdout
        `evaluated_sizes`.
      - >-
        With `units`, the holdout takes `test_fraction` of the units, each one whole. Two rows of one unit count as
        being an average distance apart, as their likeness says nothing about the samples.
      - >-
        Differs from hyppo: it applies the chi-square bound to the training rows, which rejects nearly every true
        null, and it treats the sample numbers as quantities.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: true
      test: true
      no_training: false
      no_assumptions: true
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 (n_trees + B)) after one forest}
      interpretable_units: false
      lower_bound: {value: -1}
      upper_bound: {value: 1}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: unknown
      symmetric: true
      triangle_inequality: false
      consistent: {if: the forest's kernel is characteristic}
      hdlss_consistent: unknown
    conformance:
      options: {n_trees: 10}
      replicates: 50
