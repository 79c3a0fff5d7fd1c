schema_version: 1
name: cm-distance
min_kernel: "0.3"
methods:
  - id: cm-distance
    aliases: [CMDistance]
    summary: The distance between the samples' mean features, whitened under the uniform law on all possible rows.
    reference: >-
      Tatti (2007), Distances between data sets based on summary statistics. Journal of Machine Learning Research 8.
    class: summary-statistic
    detects: differences in the means and in the shares of categories
    blind_to: spread, dependence and shape
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the distance between the samples' mean features, in standard deviations over all possible rows
      direction: rises
    options:
      features:
        type: [string, function]
        choices: [means, indicators]
        default: means
        help: >-
          means takes numbers by value and categories by indicators of their levels; indicators takes every column that
          way. A function (R's S.fun) maps a row, an array of numbers and category names, to a vector of features.
      pairwise:
        type: boolean
        default: false
        only_if: {features: [means, indicators]}
        help: Add the products of each two columns' features (R's cov), which notices changes in their association.
      sample_space:
        type: [list, object]
        help: >-
          If `features` is a function, a table of the possible rows (R's Omega). By default they are all combinations of
          the columns' values, up to a million.
      feature_covariance:
        type: [list, number, object]
        help: >-
          If `features` is a function, their covariance matrix on the sample space (R's cov.S). It replaces
          sample_space.
    notes:
      - >-
        The statistic is a Mahalanobis distance between the samples' mean features. It uses the covariance that the
        features would have if every possible row were equally likely, and a pseudo-inverse if that is singular. It sees
        only what the features' means show.
      - >-
        A column's possible values are those that occur in either sample, and constant columns drop out. On 0/1 data the
        statistic is twice the Euclidean distance between the column means.
      - >-
        Differs from R: there is a permutation test, columns of any kind work without a sample space, and the codes of a
        binary column need not be 0 and 1.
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
      complexity: {value: O(N F B) for F features, if: F is at most N}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: {if: the features' means determine the distribution}
      symmetric: true
      triangle_inequality: {if: the sample space is fixed, when: manual}
      consistent: {if: the features' means differ}
      hdlss_consistent: unknown
