schema_version: 1
name: mmd
min_kernel: "0.3"
methods:
  - id: mmd
    aliases: [MMD]
    summary: The distance between two samples' mean embeddings under a kernel.
    reference: Gretton, Borgwardt, Rasch, Schölkopf and Smola (2012), A kernel two-sample test. JMLR 13.
    class: kernel
    tail: upper
    nulls: [permutation, bootstrap, none]
    varying_sizes: true
    estimate:
      meaning: the maximum mean discrepancy, or its square with the unbiased estimator
      direction: rises
    uses: [drift, generative-models]
    distance: auto
    options:
      estimator:
        type: string
        choices: [biased, unbiased]
        default: biased
        help: The biased form estimates MMD. The unbiased one estimates its square and can be negative.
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
        help: The kernel's width h. The median is over all pooled pairs, or over those at a positive distance if that gives 0.
      degree:
        type: integer
        minimum: 1
        default: 1
        only_if: {kernel: [polynomial]}
        help: The power of the polynomial kernel.
      scale: {type: number, above: 0, default: 1, only_if: {kernel: [polynomial]}, help: The factor of u.v.}
      offset: {type: number, minimum: 0, default: 1, only_if: {kernel: [polynomial]}, help: The constant term.}
      alpha: {type: number, above: 0, below: 1, default: 0.05, help: The level of the bounds in details.}
      landmarks:
        type: integer
        minimum: 2
        help: >-
          For large samples: approximate the kernel through this many random rows, such as 128. The statistic
          changes, the test stays exact, and the cost grows linearly with the rows.
    notes:
      - >-
        `details` holds both estimators, the bandwidth, and the Rademacher bound, which is very conservative and
        holds only for the Gaussian and Laplacian kernels. The bootstrap null adds its 1 - alpha quantile.
      - With `landmarks`, the median bandwidth comes from at most 2000 random rows.
      - >-
        Your own kernel function takes two rows and returns a number. It is much quicker if, like scikit-learn's
        `rbf_kernel`, it takes two tables and returns the matrix of all pairs. With `kernel="precomputed"`, give the N x
        N kernel (Gram) matrix as the data, with its rows and columns in the same order, and each row's sample as `by`.
      - >-
        Differs from R: the median is exact, not drawn from N/2 random pairs; R's default kernel is that of
        bandwidth = median / sqrt(2); and the unbiased estimator uses every row, whatever their order.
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
      complexity: {value: O(N^2 (p + B))}
      interpretable_units: false
      lower_bound: {value: 0, if: the estimator is the biased one, when: {estimator: biased}}
      upper_bound:
        value: 1.4143
        if: the kernel is gaussian or laplacian and the estimator biased
        when: {kernel: [gaussian, laplacian], estimator: biased}
      rotation_invariant: true
      location_invariant: {if: the kernel is not polynomial, when: {kernel: [gaussian, laplacian, linear]}}
      scale_invariant: {if: the bandwidth is the median, when: {kernel: [gaussian, laplacian], bandwidth: median}}
      positive_definite: {if: the kernel is gaussian or laplacian, when: {kernel: [gaussian, laplacian]}}
      symmetric: true
      triangle_inequality:
        if: the bandwidth is fixed and the estimator biased
        when: {bandwidth: 1, estimator: biased}
      consistent: {if: the kernel is gaussian or laplacian, when: {kernel: [gaussian, laplacian]}}
      hdlss_consistent: unknown
