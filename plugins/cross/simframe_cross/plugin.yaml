schema_version: 1
name: cross
min_kernel: "0.3"
methods:
  - id: cross-mmd
    summary: >-
      A kernel test that needs no permutations: half of the rows find a direction, and the rest test it.
    reference: Shekhar, Kim and Ramdas (2022), A permutation-free kernel two-sample test. NeurIPS 35.
    class: kernel
    tail: upper
    nulls: [asymptotic, permutation, none]
    varying_sizes: true
    estimate:
      meaning: the squared maximum mean discrepancy, which can come out below 0
      direction: rises
    distance: auto
    limits: {min_rows: 4}
    options:
      split:
        type: string
        choices: [random, ordered]
        default: random
        help: >-
          random shuffles each sample before it is cut, so the result varies with the seed. ordered cuts the rows as
          they stand, and is valid only if their order is random.
      kernel:
        type: string
        choices: [gaussian, laplacian, polynomial, linear]
        default: gaussian
        help: >-
          The similarity of two rows u and v at distance d. With bandwidth h, gaussian is exp(-d^2 / (2 h^2)) and
          laplacian exp(-d / h). With the inner product u.v, polynomial is (scale u.v + offset)^degree and linear u.v.
      bandwidth:
        type: [number, string]
        above: 0
        choices: [median]
        default: median
        only_if: {kernel: [gaussian, laplacian]}
        help: The distance h over which the kernel fades. The default is the median distance between the pooled rows.
      degree:
        type: integer
        minimum: 1
        default: 1
        only_if: {kernel: [polynomial]}
        help: The degree of the polynomial kernel.
      scale:
        type: number
        above: 0
        default: 1
        only_if: {kernel: [polynomial]}
        help: What the polynomial kernel multiplies the inner product by.
      offset:
        type: number
        minimum: 0
        default: 1
        only_if: {kernel: [polynomial]}
        help: What the polynomial kernel adds to the scaled inner product.
    notes:
      - >-
        Each sample is cut in half. Every row of a first half gets its mean kernel value with the second half of the
        first sample, less that with the second half of the other. `estimate` is the difference between the two first
        halves in that score, and is unbiased for the squared MMD. The statistic is the estimate divided by
        `details["standard_error"]`. If the standard error is 0, the statistic is 0 or infinite.
      - >-
        The statistic is close to standard normal, so no permutations are needed and no N x N matrix is stored. The
        price is some power. Below 50 rows in a sample the normal limit rejects too often, and a warning says so.
      - >-
        With `units`, the rows that a unit has in a sample count as one row, and the kernel between two such is its mean
        over their rows. So no unit is split, each counts equally, and a sample needs 4 of them. The null is then
        permutation.
      - >-
        Differs from the paper: the rows are shuffled before the cut, as sorted rows would make the test invalid.
    criteria:
      target: false
      numeric: true
      categorical: {if: the kernel is gaussian or laplacian, when: {kernel: [gaussian, laplacian]}}
      mixed: {if: the kernel is gaussian or laplacian, when: {kernel: [gaussian, laplacian]}}
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: false
      no_assumptions: false
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 p)}
      interpretable_units: false
      lower_bound: false
      upper_bound: false
      rotation_invariant: true
      location_invariant: {if: the kernel is not polynomial, when: {kernel: [gaussian, laplacian, linear]}}
      scale_invariant: {if: the bandwidth is the median, when: {kernel: [gaussian, laplacian], bandwidth: median}}
      positive_definite: {if: the kernel is gaussian or laplacian, when: {kernel: [gaussian, laplacian]}}
      symmetric: {if: the split is ordered, when: {split: ordered}}
      triangle_inequality: false
      consistent: {if: the kernel is gaussian or laplacian, when: {kernel: [gaussian, laplacian]}}
      hdlss_consistent: unknown
    conformance:
      skip:
        row_order: The samples are cut by position, so another order of the rows is another split.
  - id: cross-energy
    summary: >-
      An energy test that needs no permutations: half of the rows find a direction, and the rest test it.
    reference: >-
      Chaibub Neto (2024), Computationally efficient permutation tests for the multivariate two-sample problem based
      on energy distance or maximum mean discrepancy statistics. arXiv.
    class: distance
    tail: upper
    nulls: [asymptotic, permutation, none]
    varying_sizes: true
    estimate:
      meaning: the energy distance, which can come out below 0
      direction: rises
    distance: auto
    limits: {min_rows: 4}
    options:
      split:
        type: string
        choices: [random, ordered]
        default: random
        help: >-
          random shuffles each sample before it is cut, so the result varies with the seed. ordered cuts the rows as
          they stand, and is valid only if their order is random.
    notes:
      - >-
        Each sample is cut in half. Every row of a first half gets its mean distance to the second half of the second
        sample, less that to the second half of the first. `estimate` is the difference between the two first halves in
        that score, and is unbiased for the energy distance. The statistic is the estimate divided by
        `details["standard_error"]`. If the standard error is 0, the statistic is 0 or infinite.
      - >-
        The statistic is close to standard normal, so no permutations are needed and no N x N matrix is stored. The
        price is some power. Below 50 rows in a sample the normal limit rejects too often, and a warning says so.
      - >-
        With `units`, the rows that a unit has in a sample count as one row, and the distance between two such is its
        mean over their rows. So no unit is split, each counts equally, and a sample needs 4 of them. The null is then
        permutation.
      - >-
        Differs from the paper: the rows are shuffled before the cut, as sorted rows would make the test invalid.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: false
      no_assumptions: false
      no_parameters: true
      implemented: true
      complexity: {value: O(N^2 p)}
      interpretable_units: false
      lower_bound: false
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: true
      symmetric: {if: the split is ordered, when: {split: ordered}}
      triangle_inequality: false
      consistent: true
      hdlss_consistent: unknown
    conformance:
      skip:
        row_order: The samples are cut by position, so another order of the rows is another split.
