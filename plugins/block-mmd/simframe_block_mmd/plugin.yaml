schema_version: 1
name: block-mmd
min_kernel: "0.3"
methods:
  - id: block-mmd
    summary: Averages MMD over small blocks of rows, for samples too large for all pairs.
    reference: >-
      Zaremba, Gretton and Blaschko (2013), B-test: a non-parametric, low variance kernel two-sample test. NeurIPS 26.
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
      block_size:
        type: [integer, string]
        minimum: 2
        choices: [sqrt]
        default: sqrt
        help: >-
          The rows of each sample in a block; sqrt is the root of the smaller size, rounded down. Larger blocks have more
          power and cost more. 2 gives the linear-time MMD.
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
        help: >-
          The distance h over which the kernel fades. The default is the median distance between the pooled rows, or
          between 2000 random ones if there are more.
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
        A block takes `block_size` rows from each sample and gives an unbiased estimate of the squared MMD. `estimate`
        is their mean, and the statistic is that divided by `details["standard_error"]`. If the standard error is 0, the
        statistic is 0 or infinite. At least 2 blocks are needed, and below 5 the asymptotic null comes with a warning.
      - >-
        Rows that fill no block are left out, among them all that the larger sample has beyond the smaller. `details`
        has their number `n_unused`, and `block_size`, `n_blocks` and `bandwidth`.
      - >-
        With `units`, the rows that a unit has in a sample count as one row, and the kernel between two such is its mean
        over their rows. So no unit is split, each counts equally, and a sample needs 4 of them. `block_size` and
        `n_unused` count units, and the null is permutation.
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
      no_training: true
      no_assumptions: false
      no_parameters: false
      implemented: true
      complexity: {value: O(N^1.5 p)}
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
