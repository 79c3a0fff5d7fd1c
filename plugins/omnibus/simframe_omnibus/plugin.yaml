schema_version: 1
name: omnibus
summary: The default test.
components: [standard, tables]
methods:
  - id: omnibus
    summary: Looks for differences in location, spread, dependence, local structure and single columns in one exact test.
    reference: This project; docs/default-test.md describes it.
    class: combined
    keeps_incomplete_rows: true
    varying_sizes: true
    honours: [counts]
    shared_rows: once
    sections: simframe_omnibus:sections
    uses: [drift, synthetic-data, batch-effects]
    estimate: {meaning: the share of the variation in sample membership that a row's values explain, direction: rises}
    tail: upper
    nulls: [permutation, none]
    distance: auto
    options:
      path:
        type: string
        choices: [auto, exact, large-sample]
        default: auto
        help: >-
          The exact path looks at all pairs of rows. The large-sample one takes nearly linear time, and is chosen above
          2000 pooled rows, or sooner for many samples. Both give an exact permutation p-value.
    notes:
      - >-
        About fifty statistics are scored on the same permutations. The statistic is the logarithm of the largest
        component's weighted sum of their reciprocal p-values. With no permutations it is the effect size.
      - >-
        `details` has each component's p-value, adjusted for all of them; the least is the test's p-value. The
        estimate is the effect size, from 0 for samples that are alike to 1 for samples that do not overlap.
      - >-
        Unless a distance is given, the test makes its own, on which no column's unit has any bearing. With one, it
        uses that distance alone, and has no components for dependence and single columns.
    conformance:
      skip: {varying_sizes: Its statistic ranks a labelling among the others and so exists only among permutations.}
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
      no_assumptions: true
      no_parameters: true
      implemented: false
      complexity: {value: "O(N^2 (p + k B)) up to 2000 rows, then O(p N log N + p k B)"}
      interpretable_units: false
      lower_bound: false
      upper_bound: false
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: unknown
      symmetric: true
      triangle_inequality: false
      consistent: {if: the path is the exact one}
      hdlss_consistent: unknown
