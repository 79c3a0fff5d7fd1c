schema_version: 1
name: wasserstein
min_kernel: "0.3"
methods:
  - id: wasserstein
    aliases: [Wasserstein]
    summary: How far the rows of one sample must be moved, on average, to turn it into the other.
    reference: >-
      Vaserstein (1969), Markov processes over denumerable products of spaces, describing large systems of automata.
      Problemy Peredachi Informatsii 5(3).
    class: transport
    detects: any difference
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    local: true
    estimate:
      meaning: the Wasserstein distance, in the units of the distance between rows
      direction: rises
    uses: [drift]
    distance: auto
    options:
      order:
        type: number
        minimum: 1
        default: 1
        help: The power of the distance whose mean is minimised (R's p). Higher orders stress the longest moves.
      subsample:
        type: integer
        minimum: 1
        help: >-
          Use at most this many random rows of each sample, drawn once without replacement. The value is then biased
          upwards, but the test stays exact.
      solver:
        type: string
        choices: [exact, sinkhorn, debiased-sinkhorn]
        default: exact
        help: >-
          The exact solver finds the best plan. sinkhorn gives the cost of a smoothed (entropic) plan, which is positive
          even for a copy of a sample; debiased-sinkhorn gives the Sinkhorn divergence, which is 0 there.
      regularization:
        type: number
        above: 0
        default: 0.05
        only_if: {solver: [sinkhorn, debiased-sinkhorn]}
        help: How much Sinkhorn smooths the plan, as a share of the median of distance^order.
    notes:
      - >-
        A transport plan says how much of each row of the first sample goes to each row of the second. The statistic is
        the least mean of distance^order over all plans, to the power 1 / order, so it has the distance's units. A
        solver that does not converge is an error.
      - >-
        Each permutation is a transport problem of its own, except on one numeric column, where the exact solver only
        sorts. With `subsample`, `details["subsample_sizes"]` gives the numbers of rows used; with `units` too, each
        permutation takes that many from the samples that it forms.
      - >-
        Two samples from one distribution are some way apart too, the more so with few rows or many columns. Read the
        estimate beside the permuted values in `null_distribution`.
      - >-
        Differs from R: the sizes may differ, any distance can be used, large samples are never subsampled unasked, and
        the p-value counts the observed labelling.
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
      complexity: {value: O(N^2 p + B N^3 log N)}
      interpretable_units: true
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: false
      positive_definite: true
      symmetric: true
      triangle_inequality: true
      consistent: {if: the moments of this order are finite}
      hdlss_consistent: unknown
