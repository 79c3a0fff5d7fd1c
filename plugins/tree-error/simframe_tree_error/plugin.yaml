schema_version: 1
name: tree-error
min_kernel: "0.3"
methods:
  - id: tree-error
    aliases: [YMRZL]
    summary: How often a small classification tree puts a held-out row in the wrong sample.
    reference: >-
      Yu, Martin, Rothman, Zheng and Lan (2007), Two-sample comparison based on prediction error, with applications to
      candidate gene association studies. Annals of Human Genetics 71. doi:10.1111/j.1469-1809.2006.00306.x
    class: classifier
    detects: any difference that the tree can learn
    tail: lower
    nulls: [permutation, asymptotic, {refit: permutation}, none]
    varying_sizes: true
    estimate:
      meaning: the error rate on held-out rows, which is 1 - 1/k by chance for k samples
      direction: falls
    limits: {min_rows: 3}
    options:
      max_leaves:
        type: [integer, string]
        minimum: 2
        choices: [auto]
        default: auto
        help: The most leaves. By default the best of 2, 3, 4, 8 and 16 in cross-validation of the training rows.
      train_fraction:
        type: number
        above: 0
        below: 1
        default: 0.7
        help: The share of the smallest sample's size that each sample gives to training, rounded up.
      shuffle: {type: boolean, default: true, help: "If false, each sample's first rows train and the next are tested."}
    notes:
      - >-
        The statistic and the estimate are the error on the test rows: 1 less the accuracy of `c2st` with a tree, whose
        split, nulls and p-values it shares. Chance is 1 - 1/k. The paper's null is `refit`.
      - >-
        The tree uses Gini impurity, splits nodes of 20 rows or more, and keeps 7 rows in a leaf. With fewer than 20
        training rows in all it cannot split, and the result warns of that.
      - >-
        `details` holds `n_train`, `n_test`, `n_correct`, the `chance` accuracy, the `confusion_matrix` (true samples in
        rows), the tuned `parameters`, `n_leaves`, and each column's impurity `importances`.
      - >-
        With `units`, whole units are held out, as in `c2st`, and the error is the mean of the samples' own error rates.
      - >-
        Differs from R: there may be more than two samples; permuted samples share no rows, whereas R's overlap and
        reject true nulls; ties count as extreme; and the number of leaves is tuned, not rpart's complexity.
    conformance:
      replicates: 50
      skip:
        row_order: The split into training and test rows goes by position.
        symmetric: The random split differs when the samples change places; only its distribution is the same.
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
      complexity: {value: O(p N log N + N B), if: the tree is not refitted}
      interpretable_units: true
      lower_bound: {value: 0}
      upper_bound: {value: 1}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric:
        if: "shuffle is false, max_leaves is fixed and no leaf is tied"
        when: {shuffle: false, max_leaves: 4}
        also: no leaf is tied
      triangle_inequality: false
      consistent: {if: a tree of this size learns to beat chance}
      hdlss_consistent: unknown
