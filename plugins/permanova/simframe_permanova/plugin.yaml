schema_version: 1
name: permanova
min_kernel: "0.3"
methods:
  - id: permanova
    aliases: [adonis2, adonis]
    summary: The analysis of variance of distances, which asks whether the samples' centres differ.
    reference: >-
      Anderson (2001), A new method for non-parametric multivariate analysis of variance. Austral Ecology 26.
    class: distance
    shows: [analysis_of_variance, terms]
    tail: upper
    nulls: [permutation, none]
    distance: auto
    estimate: {meaning: "R^2, the share of the sum of squares that the samples explain", direction: rises}
    uses: [ecology, batch-effects]
    honours: [covariates]
    combinations: [[covariates, strata, units], [covariates, time], [strata, units, time]]
    varying_sizes: true
    options:
      interactions:
        type: [list, string]
        help: >-
          Covariates to cross with the samples, to ask whether the samples' difference depends on them. Each gets a row
          in `details["terms"]`. The statistic and its p-value stay those of the model without interactions.
    notes:
      - >-
        The total sum of squares is that of all distances between pairs, over N. The residual one adds up the same
        within each sample. The statistic is the F ratio of their difference to the residual, and is infinite if the
        samples differ and each is constant. With a distance that is not Euclidean, F and R^2 can be slightly negative.
      - >-
        The null hypothesis is that the samples have the same distribution. With unequal sizes, a difference in spread
        alone can reject, so run `permdisp` beside it.
      - >-
        `covariates` names columns, numeric or categorical, that are fitted first and are no part of the distance. F
        and R^2 are then those of what the samples add, as with `by = "margin"` in vegan's `adonis2`. This stores two
        N x N matrices.
      - >-
        Rows are permuted only within the levels of a categorical or two-valued covariate, so batches may differ in
        spread. `details["permuted_within"]` names these covariates, and if it names all, the test is exact. One is
        passed over if it varies within a unit, or if its levels would leave less than half of the comparison to
        permute. For the other covariates the null permutes residuals (Freedman and Lane), which is approximate, and a
        warning is given if the spread of the residuals would mislead it.
      - >-
        With covariates and `strata`, or units with one row in each sample, the differences between the strata or
        units are held in place too. List the strata among the covariates as well, for more power.
      - >-
        If a unit has several rows in one sample, the null permutes the units' samples instead, and fits the covariates
        again each time (Draper and Stoneman). Any strata, and units that span samples, must then be among the
        covariates. Unless it is exact, this null can reject a little too often with fewer than 20 units, and too
        rarely if a covariate both varies within units and follows the samples closely.
      - >-
        With covariates, `details["terms"]` has a row for the samples, each covariate and each interaction, with its
        `term`, `df`, `r2`, `f` and `pvalue`. A main effect is tested in the model without interactions, and an
        interaction in the model with all of them. The p-values are not adjusted for each other. They come from
        permuting residuals or, if a unit has several rows in one sample, from giving each unit's residuals a random
        sign. With a series or fewer than 20 units, that can reject up to twice as often as it should, and a warning
        says so. A term has no p-value if it is constant within the strata or pairs, or if there are fewer than 10 units,
        or fewer than 3 for each of its degrees of freedom.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: true
      test: true
      no_training: true
      no_assumptions: false
      no_parameters: true
      implemented: true
      complexity: {value: O(N^2 (p + B))}
      interpretable_units: false
      lower_bound: {if: the distance is Euclidean, value: 0}
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: false
      hdlss_consistent: unknown
