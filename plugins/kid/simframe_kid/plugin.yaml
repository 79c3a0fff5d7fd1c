schema_version: 1
name: kid
min_kernel: "0.3"
methods:
  - id: kid
    aliases: [kernel-inception-distance]
    summary: The unbiased squared MMD under a cubic kernel, known as the kernel inception distance.
    reference: >-
      Bińkowski, Sutherland, Arbel and Gretton (2018), Demystifying MMD GANs. ICLR.
    class: kernel
    detects: differences in the first three moments
    blind_to: finer shape and local structure
    encoded_part: model
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    uses: [generative-models]
    estimate: {meaning: the unbiased squared MMD under the cubic kernel, direction: rises}
    limits: {min_rows: 2}
    notes:
      - >-
        The kernel is (x.y / p + 1)^3 for p columns, so it sees differences in the first three moments. This is mmd
        with `kernel="polynomial"`, `degree=3`, `scale` 1 / p and `estimator="unbiased"`. Unlike frechet, it averages
        0 for samples from one distribution at any size, and so it can be negative.
      - >-
        All rows are used. Tools that average over random subsets estimate the same number with more noise.
      - >-
        The value and the p-value depend on the columns' origin and units. Give a table of measurements
        `scale_columns=True`.
    criteria:
      target: false
      numeric: true
      categorical: false
      mixed: false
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
      lower_bound: false
      upper_bound: false
      rotation_invariant: true
      location_invariant: false
      scale_invariant: false
      positive_definite: {if: the distributions differ in their first three moments}
      symmetric: true
      triangle_inequality: false
      consistent: {if: the first three moments differ}
      hdlss_consistent: unknown
    conformance:
      skip:
        units: The kernel adds 1 to the products, so the unit decides how much each moment weighs.
