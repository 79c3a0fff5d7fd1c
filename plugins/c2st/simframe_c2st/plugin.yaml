schema_version: 1
name: c2st
min_kernel: "0.3"
methods:
  - id: c2st
    aliases: [C2ST]
    summary: How often a classifier tells which sample a held-out row came from.
    reference: Lopez-Paz and Oquab (2017), Revisiting classifier two-sample tests. ICLR.
    class: classifier
    detects: any difference that the classifier can learn
    shows: [n_test, n_correct, chance]
    tail: upper
    nulls: [permutation, asymptotic, {refit: permutation}, none]
    varying_sizes: true
    estimate:
      meaning: the accuracy on held-out rows, which is 1/k by chance for k samples
      direction: rises
    uses: [drift, synthetic-data]
    limits: {min_rows: 3}
    options:
      classifier:
        type: [string, mapping, object]
        choices: [knn, lda, logistic, svm, tree, forest]
        default: knn
        help: >-
          A name, {name: knn, k: 5} for a fixed number of neighbours, or any scikit-learn classifier or pipeline.
          A model is copied, and every unset random_state in the copy is seeded, those of its splitters too.
      train_fraction:
        type: number
        above: 0
        below: 1
        default: 0.7
        help: The share of the smallest sample's size that each sample gives to training, rounded up.
      shuffle: {type: boolean, default: true, help: "If false, each sample's first rows train and the next are tested."}
      margin:
        type: number
        minimum: 0
        below: 1
        default: 0
        help: Test whether the accuracy exceeds chance by more than this. Needs the asymptotic null.
    notes:
      - >-
        The statistic and the estimate are the accuracy on the test rows. Every sample gives as many rows as the
        smallest has, and the rest are unused, so chance is 1/k. A category becomes one 0/1 column for each level.
      - >-
        `knn` takes 5, 7 or 9 neighbours on unscaled columns, by cross-validation of the training rows. `logistic` and
        `svm` (Gaussian kernel, gamma = 1/p) standardise by the training rows and use C = 1. `tree` and `forest` are the
        default models of `tree-error` and `random-forest`. A fit that does not converge is an error.
      - >-
        The permutation null relabels the test rows under one fit, and is exact. The asymptotic null is the binomial
        tail, and is slightly conservative. `refit` deals all rows anew and repeats the split, the tuning and the fit.
      - >-
        `details` holds `n_train`, `n_test`, `n_correct`, `chance`, the `confusion_matrix` (true samples in rows,
        predicted ones in columns), the tuned `parameters`, and `importances` for a tree or a forest.
      - >-
        With `units`, `train_fraction` of the units train and the others are tested, and the folds of any tuning keep
        each unit together. The training rows are cut to equal numbers, and the accuracy is the mean of the samples'
        own, so chance is still 1/k. Only the held-out units are relabelled; with fewer than about 30 units, `refit` has
        much more power.
      - >-
        Differs from R: the binomial tail includes the observed count, without which the test is liberal; `margin`
        moves the null and not the statistic; and no level of a category is dropped.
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
      high_dimensional: {if: the classifier takes more columns than rows}
      multiple_samples: true
      test: true
      no_training: false
      no_assumptions: true
      no_parameters: false
      implemented: true
      complexity:
        value: O(N^2 p + N B)
        if: the classifier is knn and is not refitted
        when: {classifier: knn}
        also: the null is not refit
      interpretable_units: true
      lower_bound: {value: 0}
      upper_bound: {value: 1}
      rotation_invariant: {if: the classifier is knn or lda, when: {classifier: [knn, lda]}}
      location_invariant:
        if: the classifier is a named one
        when: {classifier: [knn, lda, logistic, svm, tree, forest]}
      scale_invariant: {if: the classifier is a named one, when: {classifier: [knn, lda, logistic, svm, tree, forest]}}
      positive_definite: false
      symmetric:
        if: shuffle is false and the classifier meets no tie
        when: {shuffle: false}
        also: the classifier meets no tie
      triangle_inequality: false
      consistent: {if: the classifier learns to beat chance}
      hdlss_consistent: unknown
