schema_version: 1
name: dcor
min_kernel: "0.3"
methods:
  - id: dcor
    summary: The distance correlation between the rows and their sample labels.
    reference: >-
      Székely, Rizzo and Bakirov (2007), Measuring and testing dependence by correlation of distances. Annals of
      Statistics 35. For k samples: Panda et al. (2024), Universally consistent K-sample tests via dependence measures.
      arXiv:1910.08883.
    class: dependence
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: the squared distance correlation between the rows and their sample labels, at most 1
      direction: rises
    distance: auto
    limits: {min_rows: 2}
    options:
      estimator:
        type: string
        choices: [unbiased, biased]
        default: unbiased
        help: >-
          unbiased averages 0 when the samples do not differ, and so can be negative. biased is never negative, but is
          too large in small samples.
      normalize:
        type: boolean
        default: true
        help: Whether the statistic is the correlation or the covariance. Without units, the p-value is the same.
    notes:
      - >-
        Each label is coded as one 0/1 column for each sample, so two different labels are sqrt(2) apart whatever
        `distance` is. No root is taken, so the values are Székely's dCov^2 and dCor^2. `details` holds the `covariance`
        and the `correlation`, which is 0 if the centred distances all vanish.
      - >-
        With two samples the biased form is a multiple of the energy statistic, and with equal sizes of DISCO's
        between-sample component. With three or more samples of very different sizes, a pair of small samples can get
        a negative weight.
      - >-
        The asymptotic null is P(chi-square with 1 degree of freedom > N c + 1), where c is the unbiased correlation
        whichever statistic is shown. It is an upper bound for many rows and levels up to about 0.05, and grows
        conservative with many columns or samples.
      - >-
        Differs from hyppo: its biased correlation is the root of this one, and its two-sample covariance is smaller
        by sqrt(2).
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
      lower_bound: {value: -1, if: normalize is true, when: {normalize: true}}
      upper_bound: {value: 1, if: normalize is true, when: {normalize: true}}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: {if: normalize is true, when: {normalize: true}}
      positive_definite: true
      symmetric: true
      triangle_inequality: false
      consistent: true
      hdlss_consistent: {if: the means or the total variances differ}
