schema_version: 1
name: random-forest
min_kernel: "0.3"
methods:
  - id: random-forest
    aliases: [HMN]
    summary: The error of a random forest that tells two samples apart, with the columns that it uses.
    reference: >-
      Hediger, Michel and Näf (2022), On the use of random forest for two-sample testing. Computational Statistics and
      Data Analysis 170. doi:10.1016/j.csda.2022.107435
    class: classifier
    detects: any difference that the forest can learn
    tail: lower
    nulls: [permutation, asymptotic, {normal: permutation}, none]
    varying_sizes: true
    estimate:
      meaning: >-
        the forest's error on rows that it did not train on; by default the two samples' error rates added, which is 1
        by chance
      direction: falls
    limits: {min_rows: 4}
    options:
      evaluation:
        type: string
        choices: [holdout, out_of_bag]
        default: holdout
        help: >-
          Judge one forest on half of the rows, or train on all and judge each row by the trees that missed it.
          The latter grows a forest for each permutation, 99 by default.
      error:
        type: string
        choices: [per_class, overall, brier]
        default: per_class
        help: The sum of the two samples' error rates, the share of rows in error, or the probabilities' squared error.
      n_trees: {type: integer, minimum: 1, default: 500, help: The number of trees.}
      shuffle:
        type: boolean
        default: true
        only_if: {evaluation: [holdout]}
        help: If false, each sample's last rows are held out.
      forest_options: {type: mapping, help: Further arguments of scikit-learn's RandomForestClassifier.}
    notes:
      - >-
        The statistic and the estimate are the error; chance is 1 for `per_class`. A row is assigned to the second
        sample if its probability exceeds that sample's share of the training rows. Each split tries sqrt(p) columns
        and needs 10 rows. A category becomes one 0/1 column for each level.
      - >-
        With `holdout` the permutation null relabels the held-out rows, and is exact. The asymptotic null is binomial
        for `overall`, which holds out equally many rows of each sample, and a z test for `per_class`, which is liberal
        on few rows and then warns. With `out_of_bag` the `normal` null fits a normal law to the permuted errors.
      - >-
        `details` holds the error rates `e_1` and `e_2`, `n_wrong`, the `confusion_matrix` (true samples in rows), `z`,
        and each column's `importances`, which add to 1. `z` is the z test's for `holdout`, and is taken against the
        permuted errors for `out_of_bag`. That also gives `importance_cutoff`: if no column differs, the chance that
        any importance exceeds it is about 0.05.
      - >-
        With `units`, `holdout` holds out half of the units and relabels only those. With `out_of_bag` each tree draws
        whole units, and a row's threshold is the second sample's share of the rows that its trees drew; this has more
        power when the units are few.
      - >-
        Differs from R: the threshold and the balanced test set keep the level with unequal sizes; R's out-of-bag
        overall error is `brier` here; ties count as extreme; and the statistic is always the error, not z or a count.
    conformance:
      options: {n_trees: 15}
      replicates: 50
      skip:
        row_order: The split and the trees' bootstrap samples go by position.
        symmetric: The random draws differ when the samples change places; only their distribution is the same.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: {if: the evaluation is out_of_bag, when: {evaluation: out_of_bag}}
      no_assumptions: true
      no_parameters: false
      implemented: true
      complexity:
        value: O(n_trees sqrt(p) N log^2 N + N B)
        if: the evaluation is holdout
        when: {evaluation: holdout}
      interpretable_units: true
      lower_bound: {value: 0}
      upper_bound: {value: 2}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: {if: the random draws are averaged over, when: manual}
      triangle_inequality: false
      consistent: {if: the forest learns to beat chance}
      hdlss_consistent: unknown
