schema_version: 1
name: manova
min_kernel: "0.3"
methods:
  - id: manova
    summary: Compares the sample means, relative to the spread within samples.
    reference: >-
      Warne (2014), A primer on multivariate analysis of variance (MANOVA) for behavioral scientists. Practical
      Assessment, Research, and Evaluation 19.
    class: dependence
    detects: differences in the means
    blind_to: spread, dependence and shape
    shows: [f]
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: multivariate eta squared, the mean of the squared canonical correlations, from 0 to 1
      direction: rises
    limits: {min_rows: 2}
    options:
      criterion:
        type: string
        choices: [pillai, wilks, hotelling-lawley, roy]
        default: pillai
        help: >-
          How the eigenvalues e in details are combined. pillai is the sum of e / (1 + e), wilks the product of 1 / (1 +
          e), hotelling-lawley the sum of e, and roy the largest e. Small values of Wilks' criterion reject.
    notes:
      - >-
        Constant and collinear columns drop out. At least 1 and at most N - k must remain, for k samples; `rv` and
        `dcor` have no such limit.
      - >-
        The asymptotic null is the usual F test, which assumes normal samples with one covariance matrix. With two
        samples or one column it is exact and the same for all criteria: Hotelling's test, or the one-way analysis of
        variance.
      - >-
        `details` holds `f`, `df`, the `eigenvalues` of the between-sample matrix relative to the within-sample one,
        and with two samples Hotelling's `t_squared`. An eigenvalue is infinite if some direction varies only between
        samples.
      - >-
        Differs from R: with more than two samples and more than one column, the F test of Roy's root is only a lower
        bound of the p-value. R prints it; here it is refused. hyppo's MANOVA is a ratio of traces and none of these
        criteria.
    criteria:
      target: false
      numeric: true
      categorical: false
      mixed: false
      unequal_sizes: true
      high_dimensional: false
      multiple_samples: true
      test: true
      no_training: true
      no_assumptions: false
      no_parameters: true
      implemented: true
      complexity: {value: O(N p (p + B))}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {value: 1, if: the criterion is wilks or is pillai with two samples, when: {criterion: wilks}}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: {if: the means differ}
      hdlss_consistent: unknown
    conformance:
      skip:
        constant_data: The criteria are undefined unless a column varies, so such data are refused.
  - id: cca
    summary: The largest correlation between a combination of the columns and a function of the sample label.
    reference: >-
      Hotelling (1936), Relations between two sets of variates. Biometrika 28.
    class: dependence
    detects: differences in the means
    blind_to: spread, dependence and shape
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: the first canonical correlation between the columns and the sample labels, from 0 to 1
      direction: rises
    limits: {min_rows: 2}
    notes:
      - >-
        The test is that of Roy's root in `manova`, with the same limit of N - k independent columns.
        `details["correlations"]` holds all canonical correlations. If all rows are equal, the statistic is 0.
      - >-
        The asymptotic null is the exact F test for normal samples with one covariance matrix. It needs two samples or
        one column.
      - >-
        Differs from hyppo: its CCA does not whiten the columns, so it is not a canonical correlation.
    criteria:
      target: false
      numeric: true
      categorical: false
      mixed: false
      unequal_sizes: true
      high_dimensional: false
      multiple_samples: true
      test: true
      no_training: true
      no_assumptions: false
      no_parameters: true
      implemented: true
      complexity: {value: O(N p (p + B))}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {value: 1}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: {if: the means differ}
      hdlss_consistent: unknown
