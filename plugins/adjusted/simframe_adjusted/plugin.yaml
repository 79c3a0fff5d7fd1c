schema_version: 1
name: adjusted
summary: The default test for weights and covariates.
min_kernel: "0.3"
components: [omnibus]
methods:
  - id: adjusted
    summary: Compares weighted samples, or rows with like covariates, in level, spread, shape and dependence.
    reference: >-
      Shah and Peters (2020), The hardness of conditional independence testing and the generalised covariance measure,
      Annals of Statistics 48(3), 1514-1538.
    class: combined
    honours: [weights, covariates, strata, units, time]
    combinations: [[weights, covariates, strata, units, time]]
    default_for: [weights, covariates]
    adjustment: simframe_adjusted:Adjustment
    sections: simframe_omnibus:sections
    keeps_incomplete_rows: true
    varying_sizes: true
    estimate: {meaning: the share of the variation in sample membership that one feature explains, direction: rises}
    tail: upper
    nulls: [{signs: permutation}, none]
    limits: {min_rows: 5, missing: true, ordered: true}
    notes:
      - >-
        The test is approximate, as weighted or confounded rows cannot be permuted. Each row's part in each contrast
        gets a random sign instead. Weights are treated as fixed, even if they were fitted.
      - >-
        With covariates, both the sample and the columns are predicted from them, and what is left of the one is set
        against what is left of the others. That is right if either prediction is good.
      - >-
        `details` has each component's adjusted p-value, each sample's `effective_sizes`, and with covariates the
        `overlap`, from 0 if they give the sample away to 1 if they say nothing of it.
    conformance:
      approximate: Random signs stand in for permutations, which weights and covariates rule out.
      skip:
        row_order: The statistic is standardised by its own resamples, whose signs go by the rows' positions.
        varying_sizes: It scores random signs and never a labelling of other sizes.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: true
      test: true
      no_training: {if: there are no covariates, when: manual}
      no_assumptions: false
      no_parameters: true
      implemented: false
      complexity: {value: "O(N F (1 + D)) for F features and D functions of the covariates"}
      interpretable_units: false
      lower_bound: false
      upper_bound: false
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: unknown
      triangle_inequality: false
      consistent: false
      hdlss_consistent: unknown
