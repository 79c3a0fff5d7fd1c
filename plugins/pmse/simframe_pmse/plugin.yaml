schema_version: 1
name: pmse
min_kernel: "0.3"
methods:
  - id: pmse
    aliases: [propensity-mse]
    summary: How well a logistic regression tells each row's sample, the usual utility measure of synthetic tables.
    reference: >-
      Snoke, Raab, Nowok, Dibben and Slavković (2018), General and specific utility measures for synthetic data.
      Journal of the Royal Statistical Society A 181.
    class: classifier
    detects: differences in the means and in the shares of categories
    blind_to: spread, dependence and shape
    shows: [ratio]
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    uses: [synthetic-data]
    estimate: {meaning: "the statistic as a share of its largest possible value, from 0 to 1", direction: rises}
    notes:
      - >-
        Give the real sample first. An unpenalised logistic regression predicts each row's sample from all columns,
        with one term for each number and for each level of a category, ordered or not. The statistic is the mean of
        (fitted - c)^2, where c is the second sample's share of the rows. It is at most c (1 - c).
      - >-
        `details["ratio"]` divides it by `null_mean`, (coefficients - 1) c (1 - c) / N, so it averages about 1 for
        independent samples from one distribution. `synthpop_ratio` divides by (1 - c) times that mean, and averages
        about 1 for data drawn from a correct model that was fitted to the first sample. `coefficients` counts the
        intercept, and leaves out terms that the others determine.
      - >-
        The model has main effects only, so it sees changes in means and in the shares of categories. It misses
        changes in spread and in the dependence between columns.
      - >-
        If the regression tells some rows' sample with certainty, as when only one sample has a category, its
        coefficients are infinite. The statistic is then its limit, and a warning says so.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: false
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: false
      no_parameters: true
      implemented: true
      complexity: {value: O(B N p^2)}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {value: 0.25}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: {if: the means or the shares of the categories differ}
      hdlss_consistent: false
