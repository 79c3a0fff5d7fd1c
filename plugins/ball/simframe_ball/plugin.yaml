schema_version: 1
name: ball
min_kernel: "0.3"
methods:
  - id: ball
    aliases: [BallDivergence]
    summary: Compares the shares of the samples inside balls around the rows; it needs no moments.
    reference: >-
      Pan, Tian, Wang and Zhang (2018), Ball divergence: nonparametric two sample test. Annals of Statistics 46,
      doi:10.1214/17-AOS1579.
    class: distance
    shows: [pairwise]
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: the ball divergence between two samples
      direction: rises
    distance: auto
    options:
      weight:
        type: string
        choices: [constant, variance]
        default: constant
        help: >-
          constant counts all balls alike. variance gives very small and very large balls more weight, by dividing by m
          (1 - m), where m is the share of the two samples' rows that lie in the ball.
      aggregate:
        type: string
        choices: [sum, worst_sample, largest_pairs]
        default: sum
        help: >-
          With k > 2 samples, each pair has a divergence. sum adds them all, worst_sample those of the sample with the
          largest total, and largest_pairs the k - 1 largest. R's kbd.type calls them sum, maxsum and max.
    notes:
      - >-
        Two rows of one sample define the closed ball around the first that reaches the second. The divergence of two
        samples is the squared difference of their shares in a ball, averaged over the balls of each sample, and added
        for the two. It is not multiplied by a sample size. `details["pairwise"]` has it for each pair of samples.
      - >-
        The asymptotic null takes two samples and costs O(N^3). It fits a chi-square distribution to the first three
        moments that the statistic has in large samples. Every null stores the order of all N x N distances.
      - >-
        Differs from R: the default null is permutation. The asymptotic null allows for weight variance, which R
        ignores in the limit law, and is also right for a single column.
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
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 (p + log N + k B))}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound:
        value: 2
        if: there are two samples and the weight is constant
        when: {weight: constant}
        also: there are two samples
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: true
      symmetric: true
      triangle_inequality: false
      consistent: true
      hdlss_consistent: unknown
