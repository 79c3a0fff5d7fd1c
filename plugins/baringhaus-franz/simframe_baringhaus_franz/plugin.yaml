schema_version: 1
name: baringhaus-franz
min_kernel: "0.3"
methods:
  - id: cramer
    aliases: [Cramer]
    summary: The two-sample energy test at half scale, with bootstrap and eigenvalue nulls.
    reference: >-
      Baringhaus and Franz (2004), On a new multivariate two-sample test. Journal of Multivariate Analysis 88,
      doi:10.1016/S0047-259X(03)00079-4.
    class: distance
    tail: upper
    nulls: [permutation, bootstrap, {eigenvalue: asymptotic}, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: half the energy distance, in the units of the distance
      direction: rises
    distance: auto
    notes:
      - >-
        Take the mean distance between the samples, less half the mean within each, where a row is also paired with
        itself. The statistic is that times n_1 n_2 / N, for samples of n_1 and n_2 rows and N in all. The p-value does
        not depend on the data's unit.
      - >-
        The eigenvalue null, also called asymptotic, is the distribution of the statistic in large samples. That is a
        weighted sum of chi-square variables, whose weights are the eigenvalues of the centred matrix of all pairs. Its
        tail is computed to within 1e-7, and `details["eigenvalues"]` has the weights that are not 0, largest first.
        Unlike the other nulls, it stores an N x N matrix and takes O(N^3) time.
      - >-
        Differs from R: the default null is permutation, where R's is the bootstrap; ties count in full, not by half;
        and the eigenvalue p-value comes from Imhof's integral, not from a grid that suits only some units, so there
        is no maxM or K.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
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
      triangle_inequality: {if: the factor n_1 n_2 / N is left out and the square root taken, when: manual}
      consistent: true
      hdlss_consistent: {if: the means or the total variances differ}
  - id: bahr
    aliases: [Bahr]
    summary: Compares the mean of 1 - exp(-d^2 / 2) between two samples with its means within them.
    reference: >-
      Bahr (1996), Ein neuer Test für das mehrdimensionale Zwei-Stichproben-Problem bei allgemeiner Alternative.
      Thesis, University of Hanover.
    class: distance
    tail: upper
    nulls: [permutation, bootstrap, {eigenvalue: asymptotic}, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: the squared maximum mean discrepancy under a Gaussian kernel of bandwidth 1
      direction: rises
    distance: auto
    notes:
      - >-
        The statistic is n_1 n_2 / N times the squared, biased MMD under a Gaussian kernel of bandwidth 1. It
        therefore suits distances near 1: rescale other data, or use mmd, which fits its bandwidth.
      - >-
        The eigenvalue null, also called asymptotic, is the distribution of the statistic in large samples. That is a
        weighted sum of chi-square variables, whose weights are the eigenvalues of the centred matrix of all pairs. Its
        tail is computed to within 1e-7, and `details["eigenvalues"]` has the weights that are not 0, largest first.
        Unlike the other nulls, it stores an N x N matrix and takes O(N^3) time.
      - >-
        Differs from R: the default null is permutation, where R's is the bootstrap; ties count in full, not by half;
        and the eigenvalue p-value comes from Imhof's integral, not from a grid that suits only some units, so there
        is no maxM or K.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: true
      no_parameters: true
      implemented: true
      complexity: {value: O(N^2 (p + B))}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {value: 2 n_1 n_2 / N}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: false
      positive_definite: true
      symmetric: true
      triangle_inequality: {if: the factor n_1 n_2 / N is left out and the square root taken, when: manual}
      consistent: true
      hdlss_consistent: unknown
    conformance:
      skip: {units: The kernel has a fixed length scale of 1.}
  - id: baringhaus-franz
    aliases: [BF]
    summary: Compares the mean of a function of the distance between two samples with its means within them.
    reference: Baringhaus and Franz (2010), Rigid motion invariant two-sample tests. Statistica Sinica 20.
    class: distance
    tail: upper
    nulls: [permutation, bootstrap, {eigenvalue: asymptotic}, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: twice the kernel function's mean between the samples, less its mean within each
      direction: rises
    distance: auto
    options:
      kernel:
        type: string
        choices: [log, cramer, bahr, inverse, inverse_square]
        default: log
        help: >-
          The function of the squared distance s. log is log(1 + s), cramer sqrt(s) / 2, bahr 1 - exp(-s / 2), inverse 1
          - 1 / (1 + s), and inverse_square 1 - 1 / (1 + s)^2. R calls them phiLog, phiCramer, phiBahr, phiFracA and
          phiFracB.
    notes:
      - >-
        Take twice the kernel's mean between the samples, less its mean within each, where a row is also paired with
        itself. The statistic is that times n_1 n_2 / N, for samples of n_1 and n_2 rows and N in all. Every kernel but
        cramer depends on the data's unit, and suits distances near 1.
      - >-
        The eigenvalue null, also called asymptotic, is the distribution of the statistic in large samples. That is a
        weighted sum of chi-square variables, whose weights are the eigenvalues of the centred matrix of all pairs. Its
        tail is computed to within 1e-7, and `details["eigenvalues"]` has the weights that are not 0, largest first.
        Unlike the other nulls, it stores an N x N matrix and takes O(N^3) time.
      - >-
        Differs from R: the default null is permutation, where R's is the bootstrap; ties count in full, not by half;
        and the eigenvalue p-value comes from Imhof's integral, not from a grid that suits only some units, so there
        is no maxM or K.
    criteria:
      target: false
      numeric: true
      categorical: true
      mixed: true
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
      lower_bound: {value: 0}
      upper_bound:
        value: 2 n_1 n_2 / N
        if: the kernel is neither log nor cramer
        when: {kernel: [bahr, inverse, inverse_square]}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: false
      positive_definite: true
      symmetric: true
      triangle_inequality: {if: the factor n_1 n_2 / N is left out and the square root taken, when: manual}
      consistent: true
      hdlss_consistent: unknown
    conformance:
      skip: {units: The default kernel has a fixed length scale of 1.}
