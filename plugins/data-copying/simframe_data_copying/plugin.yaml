schema_version: 1
name: data-copying
min_kernel: "0.3"
methods:
  - id: data-copying
    aliases: [copying]
    summary: Whether synthetic rows lie closer to the training rows than held-out real rows do.
    reference: >-
      Meehan, Chaudhuri and Dasgupta (2020), A non-parametric test to detect data-copying in generative models.
      AISTATS.
    class: other
    shows: [exact_copies]
    shared_rows: expected
    tail: lower
    nulls: [permutation, asymptotic, none]
    distance: auto
    varying_sizes: true
    uses: [synthetic-data, generative-models]
    estimate:
      meaning: the chance that a synthetic row is farther from the training rows than a held-out row is
      direction: falls
    limits: {samples: [training, held-out, synthetic]}
    options:
      n_closest:
        type: integer
        minimum: 0
        default: 5
        help: How many of the synthetic rows nearest to a training row to list in details.
    notes:
      - >-
        Give three samples in this order: the rows that the generator was trained on, real rows that it never saw, and
        its output. With `by`, the order is that of first appearance. Each held-out and each synthetic row is scored
        by its distance to the nearest training row. The statistic is the Mann-Whitney z of the synthetic distances
        against the held-out ones, corrected for ties and not for continuity. Only those two samples are permuted.
      - >-
        A small p-value means that the generator copies. This is no test of whether three samples are alike: synthetic
        rows far from all real ones give a p-value near 1. It is the paper's global test, so copying in one region can
        be hidden by poor rows in another. A large p-value is no guarantee of privacy.
      - >-
        The test can miss a few copies, and copies that a new key has moved away. So the cells are examined too, also
        in rows with missing values. A warning is given, and `details["copies_found"]` is true, if more synthetic rows
        than chance explains equal a training row in all cells or in most of them, or take an identifier such as an
        e-mail address from one. The real rows show what chance is. Where no real row repeats a training row or its
        identifier, a single synthetic one is reported. None of this changes the p-value.
      - >-
        In a large table the search for rows that are equal in most cells covers only some rows, those with the most
        values that occur in the training rows. Exact copies and identifiers are sought in all rows.
      - >-
        A warning about the order is given if the held-out rows copy the training rows, or if the synthetic rows copy
        the held-out rows instead.
      - >-
        `details["exact_copies"]` is the share of synthetic rows at distance 0 from a training row, and
        `held_out_exact_copies` shows how often that happens by chance. `reused_identifiers` gives, for each column
        that was reported, the share of synthetic rows with a training row's value. `closest` lists the nearest pairs
        of a synthetic and a training row. Their positions count from 0 through the input: the one table, or the three
        samples laid end to end.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: n/a
      test: true
      no_training: false
      no_assumptions: false
      no_parameters: true
      implemented: true
      complexity: {value: O(N^2 p + B N)}
      interpretable_units: false
      lower_bound: false
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: false
      triangle_inequality: false
      consistent: false
      hdlss_consistent: unknown
