schema_version: 1
name: total-variation
min_kernel: "0.3"
methods:
  - id: total-variation
    summary: The share of rows in which two samples differ, with confidence bounds, a verdict on a tolerance, and where.
    reference: >-
      Gibbs and Su (2002), On choosing and bounding probability metrics. International Statistical Review 70, for the
      distance. The estimate and its bounds are simframe's own.
    class: classifier
    tail: upper
    nulls: [asymptotic, none]
    honours: [tolerance, units]
    default_for: [tolerance, row_scores]
    sections: simframe_total_variation.text:sections
    keeps_incomplete_rows: always
    limits: {missing: true, min_rows: 1}
    uses: [drift, synthetic-data]
    estimate:
      meaning: the share of one sample's rows that would have to change for it to match the other
      direction: rises
    options:
      tolerance:
        type: number
        minimum: 0
        maximum: 1
        help: >-
          The share of rows that may differ, such as 0.05. The result then has a verdict, and its p-value tests whether
          the distance is at most this. Without it, the test is against 0.
      row_scores:
        type: boolean
        default: false
        help: Give each input row's probability of belonging to the second sample, were both equally large.
    notes:
      - >-
        No rule can hold a larger share of one sample than of the other by more than the total variation distance. So a
        rule, the witness, is learnt on some folds of the rows and its gap is measured on the remaining one, each fold
        in turn. The statistic and the estimate are that gap, or 0 if it is negative. The witness blends two logistic
        regressions and boosted trees, by their likelihood on a quarter of its training rows. It is fitted to at most
        60,000 rows of each sample, and measured on all. Of a column with over 40 levels it is also told how far each
        level leans to one sample in the training rows.
      - >-
        A closer look is made for what the witness misses, also by learning on some folds and measuring on another. It
        covers the rounding, last digits and exact values of each number, the products of each two columns (up to 2500
        columns and levels) and of each three (among the first 40), and what is left of a column that follows closely
        from the others. If its lower bound exceeds the witness's upper bound, it takes the witness's place.
      - >-
        `lower` is a one-sided 95% confidence bound on the true distance. Its standard error is widened by a factor
        of 1.6, because the folds learn from each other. `upper` is a 95% bound on what can be seen, which is the
        largest of the witness's gap, the closer look's and each single column's. The share of rows whose category
        occurs only once is added to that column's bound. No test can bound the true distance from above. The
        `verdict` is "beyond" if `lower` exceeds the tolerance, "within" if `upper` does not, and otherwise
        "undecided", with `rows_needed` in each sample to decide. `sentence` says this in words.
      - >-
        Before the verdict is "within", the default test is run with 199 permutations. If it rejects at 0.01 and shows
        more than the bounds account for, `upper` is 1 and the verdict is "undecided". That is so if its effect size
        exceeds `upper`. It is also so if it finds a change of dependence or local structure, and either `lower` is 0
        or the effect size exceeds the estimate.
      - >-
        `segments` are up to five rules of up to three conditions, the largest gap first. Each has a `rule` for
        `DataFrame.query`, its `shares` of the two samples, and a `pvalue`. Rules are found on three fifths of the
        rows. Shares and p-values come from the other rows, by Fisher's exact test with Holm's adjustment. A rule is
        spelt for the data frames that were given, or for what `pandas.read_csv` makes of the files. If it has to list
        many values for that, the segment also has a short `description`. pandas cannot query a column whose name is
        `inf` or holds a line break or a tab, so a warning then says what to rename it to.
      - >-
        Being missing counts as a value, unless a `nan_policy` says otherwise. `strata` is refused: compare each
        stratum on its own, and give pairs as `units`.
      - >-
        With `units` or `time`, a unit stays in one fold, and standard errors come from leaving out one unit at a time.
        A sample with fewer than 20 rows or 5 units gives "undecided", no estimate and no p-value, and the bounds 0
        and 1, which always hold.
    conformance:
      replicates: 20
      skip:
        row_order: The folds go by position.
        symmetric: The folds differ when the samples change places; only their distribution is the same.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: false
      no_assumptions: true
      no_parameters: true
      implemented: false
      complexity: {value: O(p N log N)}
      interpretable_units: true
      lower_bound: {value: 0}
      upper_bound: {value: 1}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: {if: the witness learns the difference}
      symmetric: {if: the folds are averaged over}
      triangle_inequality: false
      consistent: {if: the witness learns the difference}
      hdlss_consistent: unknown
