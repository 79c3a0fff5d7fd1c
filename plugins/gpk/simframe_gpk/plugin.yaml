schema_version: 1
name: gpk
min_kernel: "0.3"
methods:
  - id: gpk
    aliases: [GPK, kerTests]
    summary: A kernel test that standardises both within-sample means, and so also sees differences in scale.
    reference: Song and Chen (2024), Generalized kernel two-sample tests. Biometrika 111, doi:10.1093/biomet/asad068.
    class: kernel
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    cautions:
      asymptotic: rejects a little too often (at level 5%, 7% for 50 + 50 rows and up to 10% for 5 + 45).
    distance: auto
    limits: {min_rows: 2}
    options:
      version:
        type: string
        choices: [full, fast, fast_mmd]
        default: full
        help: >-
          How the z-scores that the notes describe are combined. full is z_w^2 + z_d^2, fast is the largest of z_w1,
          z_w2 and |z_d|, and fast_mmd the larger of z_w1 and z_w2. Only the fast versions have an asymptotic null.
      bandwidth:
        type: [number, string]
        above: 0
        choices: [median]
        default: median
        help: >-
          The distance h in the kernel exp(-d^2 / (2 h^2)), which R calls sigma. The default is the median distance
          between the pooled rows.
      ratios:
        type: list
        default: [1.2, 0.8]
        only_if: {version: [fast, fast_mmd]}
        help: Two positive factors on the first sample's weight, for z_w1 and z_w2 (R's r1 and r2).
      correction:
        type: string
        choices: [bonferroni, simes]
        default: bonferroni
        only_if: {version: [fast, fast_mmd]}
        help: How the p-values of the components become one.
    notes:
      - >-
        The Gaussian kernel is summed over the pairs within each sample, and the two sums are turned into z-scores by
        their exact mean and variance over all permutations. `z_w` is for a weighted total of the two, and acts like
        MMD. `z_w1` and `z_w2` are the same with the weights tilted by `ratios`. `z_d` is for their difference, and
        responds to a change of spread. A z-score that cannot vary is 0. `details` has all four, the full statistic
        `gpk`, and `bandwidth`.
      - >-
        In the fast versions the p-value comes from `details["component_pvalues"]`, not from the statistic.
      - >-
        Differs from R: R's default is version fast with the asymptotic null, and returns the components as its
        statistics. Permutations compare |z_d|, where R doubles one tail and can reject too often. Data in which most
        pairs of rows coincide is accepted.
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
      lower_bound: {value: 0, if: the version is not fast_mmd, when: {version: [full, fast]}}
      upper_bound: unknown
      rotation_invariant: true
      location_invariant: true
      scale_invariant: {if: the bandwidth is the median, when: {bandwidth: median}}
      positive_definite: unknown
      symmetric: {if: the version is full, when: {version: full}}
      triangle_inequality: false
      consistent: true
      hdlss_consistent: unknown
