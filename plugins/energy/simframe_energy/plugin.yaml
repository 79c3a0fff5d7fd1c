schema_version: 1
name: energy
min_kernel: "0.3"
methods:
  - id: energy
    aliases: [Energy]
    summary: Compares the mean distance between samples with the mean distances within them.
    reference: Székely and Rizzo (2004), Testing for equal distributions in high dimension. InterStat 5.
    class: distance
    shows: [pairwise]
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the energy distance between two samples, in the units of the distance
      direction: rises
    uses: [drift]
    distance: auto
    options:
      landmarks:
        type: integer
        minimum: 2
        help: >-
          For large samples: approximate the distances through this many random rows, such as 128. The statistic
          changes, the test stays exact, and the cost grows linearly with the rows.
    notes:
      - >-
        The energy distance of two samples is twice the mean distance between them, less the mean distance within each.
        A row is also paired with itself, and no root is taken.
      - >-
        The statistic multiplies that by n_a n_b / (n_a + n_b), for samples of n_a and n_b rows, and adds it up over all
        pairs of samples. `details["pairwise"]` holds the term of each pair.
      - "Differs from R: without permutations R reports p = 1; here there is no p-value."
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
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: false
      positive_definite: true
      symmetric: true
      triangle_inequality: {if: the square root of the estimate is taken, when: manual}
      consistent: true
      hdlss_consistent: {if: the means or the total variances differ}
