schema_version: 1
name: jeffreys
min_kernel: "0.3"
methods:
  - id: jeffreys
    aliases: [Jeffreys]
    summary: The sum of the two Kullback-Leibler divergences, from fitted density ratios.
    reference: >-
      Sugiyama, Liu, du Plessis, Yamanaka, Yamada, Suzuki and Kanamori (2013), Direct divergence approximation between
      probability distributions and its applications in machine learning. Journal of Computing Science and Engineering
      7. doi:10.5626/JCSE.2013.7.2.99
    class: other
    detects: any difference
    tail: upper
    nulls: [none, permutation]
    varying_sizes: true
    estimate:
      meaning: Jeffreys' divergence, in nats
      direction: rises
    limits: {min_rows: 5}
    options:
      estimator:
        type: string
        choices: [kliep, ulsif, rulsif]
        default: kliep
        help: Fit the ratio by likelihood, by least squares, or by least squares against a mixture of both samples.
      bandwidth:
        type: [number, string, list]
        above: 0
        choices: [auto]
        default: auto
        help: The Gaussian kernels' width, or candidates for it. By default seven, from 1/2 to 4 median distances.
      ridge:
        type: [number, string, list]
        above: 0
        choices: [auto]
        default: auto
        only_if: {estimator: [ulsif, rulsif]}
        help: The penalty on the coefficients, or candidates for it. By default nine, from 0.001 to 10.
      relative_weight:
        type: number
        minimum: 0
        below: 1
        default: 0.1
        only_if: {estimator: [rulsif]}
        help: The numerator's share of the mixture in the denominator.
      n_centers:
        type: integer
        minimum: 1
        default: 100
        help: The most kernels in each direction. Their centres are drawn from the numerator's sample.
    notes:
      - >-
        The statistic and the estimate are the mean log ratio over the first sample plus that of the reverse ratio over
        the second, in nats. It is noisy, can be slightly negative, and is too high at a small fixed bandwidth or
        ridge. `rulsif` estimates a smaller, bounded divergence.
      - >-
        Each direction is tuned by five-fold cross-validation, with row i of a sample in fold i mod 5. No test is made
        by default; the permutation null repeats the tuning. `details` holds both `directions`, each with its
        divergence, bandwidth and ridge.
      - >-
        With `units`, whole units are dealt to the folds. The estimate still describes the rows at hand, so chance
        differences between a few units raise it.
      - >-
        Differs from R: the bandwidths follow the data's units; held-out rows are not centres; and all candidates are
        tried, on fixed folds.
    conformance:
      replicates: 20
      skip:
        row_order: The folds, and the centres of a large sample, go by position.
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
      no_assumptions: false
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 p + B N n_centers (p + rounds))}
      interpretable_units: false
      lower_bound:
        if: "the divergence itself is meant, which is at least 0; the estimate can fall below"
        when: manual
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: {if: the bandwidth is auto, when: {bandwidth: auto}}
      positive_definite: true
      symmetric: {if: no sample has more rows than n_centers}
      triangle_inequality: false
      consistent: {if: the ratio is bounded and n_centers grows with the rows}
      hdlss_consistent: unknown
