schema_version: 1
name: fasano-franceschini
min_kernel: "0.3"
methods:
  - id: fasano-franceschini
    aliases: [fasano.franceschini.test]
    summary: The largest difference between two samples' shares of the orthants around each row.
    reference: >-
      Fasano and Franceschini (1987), A multidimensional version of the Kolmogorov-Smirnov test. Monthly Notices of the
      Royal Astronomical Society 225, doi:10.1093/mnras/225.1.155. The statistic and its permutation test follow Puritz,
      Ness-Cohn and Braun (2023), fasano.franceschini.test: an implementation of a multivariate KS test in R. The R
      Journal 15, doi:10.32614/RJ-2023-067.
    class: distribution-function
    detects: differences in the shares of rows above and below a point
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: >-
        the largest difference between the samples' shares of an orthant, averaged over the two samples' origins, from
        0 to 1
      direction: rises
    limits: {ordered: true}
    options:
      randomize_ties:
        type: boolean
        default: true
        help: >-
          Count the permutations that tie with the statistic by a uniform random weight, which makes the level exact.
          If false they count in full, which is conservative.
    notes:
      - >-
        Each row serves as an origin, around which the p columns cut the space into 2^p parts called orthants
        (quadrants, for two columns). A row that equals the origin in any column is in none of them. `d1` and `d2` in
        `details` are the largest differences of shares over the origins in the first and in the second sample. The
        statistic is the integer n1 n2 (d1 + d2), and `scaled` is that of the 1987 paper. Only the order within each
        column matters.
      - >-
        A constant column empties every orthant, and with very many columns each orthant holds one row at most. All
        permutations then tie, the randomised p-value is a uniform random number, and the result warns of it.
      - >-
        Differs from R: the package fasano.franceschini.test gives wrong values beyond 31 columns. Its `method` and
        `threads` do not change the value and have no counterpart.
    criteria:
      target: false
      numeric: true
      categorical: false
      mixed: false
      unequal_sizes: true
      high_dimensional: {if: the columns are so correlated that rows share orthants}
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: true
      no_parameters: true
      implemented: true
      complexity: {value: "O(B N log N) for p <= 2, else O(N^2 (p + B))"}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {value: 2 n1 n2}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: unknown
      symmetric: true
      triangle_inequality: unknown
      consistent: unknown
      hdlss_consistent: false
    conformance:
      skip:
        constant_data: Ties are randomised by default, so the p-value of identical rows is uniform.
