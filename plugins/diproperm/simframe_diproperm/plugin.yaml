schema_version: 1
name: diproperm
min_kernel: "0.3"
methods:
  - id: diproperm
    aliases: [DiProPerm]
    summary: How far two samples lie apart along the direction that a linear classifier finds between them.
    reference: >-
      Wei, Lee, Wichers and Marron (2016), Direction-projection-permutation for high-dimensional hypothesis tests.
      Journal of Computational and Graphical Statistics 25. doi:10.1080/10618600.2015.1027773
    class: classifier
    detects: differences in the means
    blind_to: spread, dependence and shape
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the summary of the scores, by default the distance between the samples' means along the fitted direction
      direction: rises
    limits: {min_rows: 2}
    options:
      direction:
        type: [string, object]
        choices: [dwd, svm, mean_difference]
        default: dwd
        help: >-
          Distance-weighted discrimination (DWD), a linear support vector machine (SVM), the difference of the means, or
          a scikit-learn classifier that has coef_.
      summary:
        type: [string, function]
        choices: [mean_difference, t, auc]
        default: mean_difference
        help: >-
          The difference of the mean scores, Welch's t, the share of pairs in which the first sample scores higher, or
          a function of the two samples' scores that is large when they differ.
      penalty:
        type: [number, string]
        above: 0
        choices: [auto]
        default: auto
        only_if: {direction: [dwd, svm]}
        help: >-
          The cost C of a row on the wrong side of the boundary. By default it is 1 for the SVM; for DWD it is at least
          100, and more if the samples' rows lie close together.
      standardize:
        type: boolean
        help: Fit the direction on columns divided by their pooled standard deviation. By default only the SVM does.
      alternative:
        type: string
        choices: [greater, two-sided, less]
        default: greater
        help: >-
          Which values of the statistic reject. The two-sided test, R's default, doubles the lesser of the other two
          p-values, and so also rejects samples that are more alike than chance would make them.
    notes:
      - >-
        The normal is the unit vector at right angles to the classifier's boundary, pointing towards the first sample. A
        row's score is its position along the normal, in the data's units. The normal, and DWD's automatic penalty, are
        fitted again for every permutation. A fit that does not converge is an error.
      - >-
        If the normal is 0, the statistic is 0, or 1/2 for `auc`. The SVM's often is when the sizes are unequal and the
        samples overlap. With N - 1 columns or more, `auc` is 1 for any labelling, and the result warns of that.
      - >-
        `details` holds the unit `normal` by column, the pooled rows' `scores`, the `penalty`, and `z`, the statistic
        in standard deviations from the permuted values' mean.
      - >-
        The direction is fitted to make the statistic large, so the estimate is above 0 even for equal distributions.
        Read it beside `z`.
      - >-
        Differs from R: the test is one-sided by default and counts ties; columns are rescaled only by `standardize`,
        and the normal is brought back to the data's units; the penalty uses all rows; and `auc` is never turned round.
    conformance:
      replicates: 60
      skip:
        units: DWD's automatic penalty has a floor of 100, which is in the data's units.
    criteria:
      target: false
      numeric: true
      categorical: false
      mixed: false
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: true
      no_parameters: false
      implemented: true
      complexity: {value: "O(B (N^2 + N p min(N, p)))", if: the direction is dwd, when: {direction: dwd}}
      interpretable_units: {if: the summary is mean_difference or auc, when: {summary: [mean_difference, auc]}}
      lower_bound: {value: 0, if: the summary is a named one, when: {summary: [mean_difference, t, auc]}}
      upper_bound: {if: the summary is auc, when: {summary: auc}}
      rotation_invariant:
        if: the direction is a named one and the columns are not standardised
        when: {direction: [dwd, svm, mean_difference], standardize: false}
      location_invariant:
        if: the direction and the summary are named ones
        when: {direction: [dwd, svm, mean_difference], summary: [mean_difference, t, auc]}
      scale_invariant:
        if: "the summary is t or auc, and the columns are standardised or the direction is the means'"
        when: {summary: [t, auc], direction: mean_difference}
      positive_definite: false
      symmetric:
        if: the direction and the summary are named ones
        when: {direction: [dwd, svm, mean_difference], summary: [mean_difference, t, auc]}
      triangle_inequality:
        if: "the direction and the summary are mean_difference, without standardising"
        when: {direction: mean_difference, summary: mean_difference, standardize: false}
      consistent: {if: the means differ}
      hdlss_consistent:
        if: the means differ in enough columns and the summary is not auc
        when: {summary: [mean_difference, t]}
        also: the means differ in enough columns
