schema_version: 1
name: ntoutsi
min_kernel: "0.3"
methods:
  - id: ntoutsi
    aliases: [NKT]
    summary: The affinity, from 0 to 1, of two labelled samples on the cells of their decision trees.
    reference: >-
      Ntoutsi, Kalousis and Theodoridis (2008), A general framework for estimating similarity of datasets and decision
      trees. Proceedings of the SIAM International Conference on Data Mining. doi:10.1137/1.9781611972788.7
    class: partition
    detects: differences between the cells of the samples' decision trees
    blind_to: any difference within a cell
    tail: lower
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the similarity of the samples on their trees' cells, from 1 for identical samples down to 0
      direction: falls
    options:
      version:
        type: string
        choices: [marginal, joint, conditional]
        default: marginal
        help: >-
          What is compared (R's versions 1 to 3): the shares of the cells, those of each class in each cell, or the
          class distributions that the two trees give each row.
      min_samples_split:
        type: integer
        minimum: 2
        default: 20
        only_if: {tune: [false]}
        help: The fewest rows in a node that may be split (minsplit in rpart).
      min_samples_leaf:
        type: integer
        minimum: 1
        default: 7
        only_if: {tune: [false]}
        help: The fewest rows in a leaf (minbucket in rpart).
      max_depth: {type: integer, minimum: 1, default: 30, help: The most splits on the way to a leaf.}
      complexity:
        type: number
        minimum: 0
        default: 0.01
        only_if: {tune: [false]}
        help: The price of a leaf in pruning, as a share of the rows that the root alone misclassifies (cp in rpart).
      tune:
        type: boolean
        default: false
        help: >-
          Choose min_samples_split, min_samples_leaf and complexity for each tree by random search and cross-validation.
          The value then depends on the seed, and every permutation tunes anew.
      n_folds: {type: integer, minimum: 2, default: 5, only_if: {tune: [true]}, help: The folds in tuning.}
      n_candidates:
        type: integer
        minimum: 1
        default: 100
        only_if: {tune: [true]}
        help: The settings drawn in tuning.
    notes:
      - >-
        The statistic is a similarity: 1 for identical samples, and small values reject. It is the sum of sqrt(P Q) over
        the two samples' shares; the conditional version takes that sum over the classes and averages it over the rows.
      - >-
        The cells are the pairs of leaves of two pruned trees, each fitted to one sample's `target` and refitted for
        every permutation. Where neither tree splits, the marginal version is 1 whatever the data. `details` has
        `n_cells`, and `n_leaves` for each tree.
      - >-
        With `units`, the folds of the tuning keep each unit together.
      - >-
        Differs from R: classes are matched by value rather than by order of appearance, categorical columns work,
        tuning is off by default, and there is a p-value.
    criteria:
      target: true
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: true
      no_parameters: false
      implemented: true
      complexity: {value: O(B p N log^2 N), if: the trees are balanced}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {value: 1}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: false
      hdlss_consistent: unknown
    # The marginal version is blind where no tree splits, as on the suite's small tables of categories.
    conformance: {replicates: 40, options: {version: joint}}
