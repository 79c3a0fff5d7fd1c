schema_version: 1
name: hsic
min_kernel: "0.3"
methods:
  - id: hsic
    summary: The Hilbert-Schmidt independence criterion between the rows and their sample labels.
    reference: >-
      Gretton, Herbrich, Smola, Bousquet and Schölkopf (2005), Kernel methods for measuring independence. JMLR 6. For k
      samples: Panda et al. (2024), Universally consistent K-sample tests via dependence measures. arXiv:1910.08883.
    class: dependence
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: the kernel correlation between the rows and their sample labels, at most 1
      direction: rises
    distance: auto
    limits: {min_rows: 2}
    options:
      estimator:
        type: string
        choices: [unbiased, biased]
        default: unbiased
        help: The unbiased form is 0 on average for equal distributions, so it can be negative. The biased one cannot.
      normalize:
        type: boolean
        default: true
        help: Whether the statistic is the correlation or the covariance. The p-value is the same.
      kernel:
        type: [string, function]
        choices: [gaussian, laplacian, polynomial, linear, precomputed]
        default: gaussian
        help: >-
          How alike two rows u and v at distance d are. In turn exp(-d^2 / (2 h^2)), exp(-d / h), (scale u.v +
          offset)^degree and u.v. It can also be your own function, or precomputed if the data are the kernel matrix.
      bandwidth:
        type: [number, string]
        above: 0
        choices: [median]
        default: median
        only_if: {kernel: [gaussian, laplacian]}
        help: >-
          The kernel's width h. The median is that of the distances between all pooled rows, or of the positive ones if
          that gives 0.
      degree:
        type: integer
        minimum: 1
        default: 1
        only_if: {kernel: [polynomial]}
        help: The power of the polynomial kernel.
      scale: {type: number, above: 0, default: 1, only_if: {kernel: [polynomial]}, help: The factor of u.v.}
      offset: {type: number, minimum: 0, default: 1, only_if: {kernel: [polynomial]}, help: The constant term.}
    notes:
      - >-
        The statistic asks whether rows that the kernel finds alike tend to be in the same sample. The kernel on the
        labels is 1 within a sample and 0 between samples. `details` holds the `covariance`, the `correlation` and any
        `bandwidth`. With two samples the covariance is a multiple of the squared MMD.
      - >-
        The asymptotic null is P(chi-square with 1 degree of freedom > N c + 1), where c is the unbiased correlation
        whichever statistic is shown. It is an upper bound for many rows and levels up to about 0.05, and grows
        conservative with many columns or samples.
      - >-
        Your own kernel function takes two rows and returns a number. It is much quicker if, like scikit-learn's
        `rbf_kernel`, it takes two tables and returns the matrix of all pairs. With `kernel="precomputed"`, give the N x
        N kernel (Gram) matrix as the data, with its rows and columns in the same order, and each row's sample as `by`.
      - >-
        Differs from hyppo: its statistic changes with the null, as its permutation test leaves the kernel's diagonal
        in. Its `gamma` is 1 / (2 h^2).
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
      complexity: {value: O(N^2 (p + B))}
      interpretable_units: false
      lower_bound: {value: -1, if: normalize is true, when: {normalize: true}}
      upper_bound: {value: 1, if: normalize is true, when: {normalize: true}}
      rotation_invariant: true
      location_invariant: {if: the kernel is not polynomial, when: {kernel: [gaussian, laplacian, linear]}}
      scale_invariant: {if: the bandwidth is the median, when: {kernel: [gaussian, laplacian], bandwidth: median}}
      positive_definite: {if: the kernel is gaussian or laplacian, when: {kernel: [gaussian, laplacian]}}
      symmetric: true
      triangle_inequality: false
      consistent: {if: the kernel is gaussian or laplacian, when: {kernel: [gaussian, laplacian]}}
      hdlss_consistent: unknown
