schema_version: 1
name: hsic
min_kernel: "0.1"
methods:
  - id: hsic
    summary: The Hilbert-Schmidt independence criterion between the rows and their sample labels.
    reference: >-
      Gretton, Herbrich, Smola, Bousquet and Schölkopf (2005), Kernel methods for measuring independence. JMLR 6. For
      k samples: Panda et al., Universally consistent K-sample tests via dependence measures.
    class: dependence
    tail: upper
    nulls: [permutation, asymptotic, none]
    distance: auto
    limits: {min_rows: 2}
    options:
      estimator:
        type: string
        choices: [unbiased, biased]
        default: unbiased
        help: U-centring, whose value can be negative, or double centring.
      normalize:
        type: boolean
        default: true
        help: Whether the statistic is the correlation or the covariance. The p-value is the same.
      bandwidth:
        type: [number, string]
        above: 0
        choices: [median]
        default: median
        help: h in exp(-d^2 / (2 h^2)). The median is over all pooled pairs, or over those apart if that gives 0.
    notes:
      - >-
        The kernel on the rows is Gaussian; that on the labels is 1 within a sample and 0 between samples. `details`
        holds the `covariance`, the `correlation` and the `bandwidth`. With two samples the covariance is a multiple
        of the squared MMD.
      - >-
        The asymptotic null is P(chi-square with 1 degree of freedom > N c + 1), where c is the unbiased correlation
        whichever statistic is shown. It is an upper bound for many rows and levels up to about 0.05, and grows
        conservative with many columns or samples.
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
      lower_bound: {value: -1, if: normalize is true}
      upper_bound: {value: 1, if: normalize is true}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: {if: the bandwidth is the median}
      positive_definite: true
      symmetric: true
      triangle_inequality: false
      consistent: true
      hdlss_consistent: unknown
