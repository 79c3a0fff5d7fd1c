schema_version: 1
name: rank-energy
min_kernel: "0.3"
methods:
  - id: rank-energy
    aliases: [DS]
    summary: The energy test on multivariate ranks, which makes it robust to outliers and heavy tails.
    reference: >-
      Deb and Sen (2023), Multivariate rank-based distribution-free nonparametric testing using measure transportation.
      Journal of the American Statistical Association 118. doi:10.1080/01621459.2021.1923508
    class: distance
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the energy distance between the two samples' multivariate ranks
      direction: rises
    options:
      reference_points:
        type: [string, list, function]
        choices: [halton, torus]
        default: halton
        help: >-
          The N points that serve as ranks (R's rand.gen): an evenly spread sequence in the unit cube, an N x p array,
          or a function that makes one from N and p. With many columns for the rows, Halton points lie near a line, and
          torus is better.
    notes:
      - >-
        Each pooled row is paired with one reference point so that the total squared distance is least. The statistic
        is that of energy on these points. Rescaling one column changes the ranks; a shift or a common factor does
        not.
      - >-
        The pairing is found once, from an N x N matrix of costs; one column is simply sorted. A function
        that draws random reference points must seed them itself.
      - >-
        Differs from R: identical rows share the mean of their points. In R they get different ranks, so its value
        depends on the order of the rows.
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
      no_assumptions: {if: the distributions are continuous}
      no_parameters: false
      implemented: true
      complexity: {value: O(N^3 + N^2 (p + B))}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound:
        value: 2 sqrt(p) n_1 n_2 / N
        if: the reference points lie in the unit cube
        when: {reference_points: [halton, torus]}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: true
      symmetric: true
      triangle_inequality: false
      consistent: true
      hdlss_consistent: unknown
