schema_version: 1
name: precision-recall
min_kernel: "0.3"
methods:
  - id: precision-recall
    aliases: [prdc]
    summary: How much of each sample lies among the rows of the other, as precision, recall, density and coverage.
    reference: >-
      Kynkäänniemi, Karras, Laine, Lehtinen and Aila (2019), Improved precision and recall metric for assessing
      generative models. Advances in Neural Information Processing Systems 32. Naeem, Oh, Uh, Choi and Yoo (2020),
      Reliable fidelity and diversity metrics for generative models. ICML.
    class: graph
    detects: regions that only one of the samples covers
    shows: [precision, recall, density, coverage]
    encoded_part: model
    tail: lower
    nulls: [permutation, none]
    distance: auto
    varying_sizes: true
    local: true
    uses: [generative-models, synthetic-data]
    estimate: {meaning: the share of the first sample's rows that have a second-sample row nearby, direction: falls}
    limits: {min_rows: 2}
    options:
      k:
        type: integer
        minimum: 1
        default: 5
        help: A row's ball reaches to its k-th nearest other row in its own sample.
    notes:
      - >-
        Give the real sample first. Each row has an open ball, whose radius is the distance to its k-th nearest other
        row in its own sample. `details` has four measures. `precision` is the share of second-sample rows in some
        first-sample ball, and `recall` is the reverse. `density` is the mean number of first-sample balls around a
        second-sample row, over k. `coverage` is the share of first-sample balls that hold a second-sample row.
      - >-
        Precision and density measure fidelity, and recall and coverage diversity. The statistic is coverage. For
        large samples from one distribution without ties it is about 1 - (n1 / (n1 + n2))^k, or 0.97 with equal sizes
        and k = 5, and density is about 1.
      - >-
        A row with k copies in its own sample has an empty ball. So on a table with many repeated rows all four
        measures are low, even against the table itself. The test keeps its level there but has little power, and a
        warning says so.
    criteria:
      target: false
      numeric: true
      categorical: {if: few rows have k copies}
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: false
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 p + B N k)}
      interpretable_units: true
      lower_bound: {value: 0}
      upper_bound: {value: 1}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: false
      triangle_inequality: false
      consistent: unknown
      hdlss_consistent: unknown
