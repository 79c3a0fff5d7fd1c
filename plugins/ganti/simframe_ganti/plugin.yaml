schema_version: 1
name: ganti
min_kernel: "0.3"
methods:
  - id: ganti
    aliases: [GGRL, GGRLCat]
    summary: Compares two labelled samples' shares of the regions that their decision trees cut out together.
    reference: >-
      Ganti, Gehrke, Ramakrishnan and Loh (2002), A framework for measuring differences in data characteristics. Journal
      of Computer and System Sciences 64. doi:10.1006/jcss.2001.1808
    class: partition
    detects: differences between the regions of the samples' decision trees
    blind_to: any difference within a region
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the deviation between the samples' shares of the regions, by default from 0 to 2
      direction: rises
    options:
      by_class:
        type: boolean
        default: true
        help: Give each class of a cell its own region. False pools the classes, as R does.
      difference:
        type: [string, function]
        choices: [absolute, scaled]
        default: absolute
        help: >-
          How a region's two shares P and Q are compared: |P - Q|, 2 |P - Q| / (P + Q), or a function of the vectors P
          and Q.
      aggregate:
        type: [string, function]
        choices: [sum, max]
        default: sum
        help: How the regions' differences become one number. A function takes their vector.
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
        `target` holds the class labels, which are matched by value. One pruned tree is fitted to each sample, and a
        row's cell is its pair of leaves. A row on a threshold goes to the lower side. Each permutation refits both
        trees, and rows keep their class.
      - >-
        The statistic aggregates the differences over the occupied regions. It misses changes in columns on which
        neither tree splits. `details` has `n_regions`, and `n_leaves` for each tree.
      - >-
        With `units`, the folds of the tuning keep each unit together.
      - >-
        Differs from R: classes have their own regions, so a change in the target is seen; every row is in exactly one
        cell; tuning is off by default; and an exact permutation test replaces R's bootstrap, and with it the
        subsampling rate `m`.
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
      upper_bound: {value: 2, if: the difference is absolute, when: {difference: absolute}}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: false
      hdlss_consistent: unknown
    conformance: {replicates: 40}
