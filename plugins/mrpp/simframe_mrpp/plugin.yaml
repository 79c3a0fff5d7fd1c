schema_version: 1
name: mrpp
min_kernel: "0.3"
methods:
  - id: mrpp
    summary: Asks whether the mean distance within the samples is smaller than chance would make it.
    reference: >-
      Mielke, Berry and Johnson (1976), Multi-response permutation procedures for a priori classifications.
      Communications in Statistics - Theory and Methods 5.
    class: distance
    detects: any difference
    tail: lower
    nulls: [permutation, none]
    distance: auto
    estimate: {meaning: "A, the share by which distances within samples fall short of the mean distance", direction: rises}
    uses: [ecology]
    varying_sizes: true
    limits: {min_rows: 2}
    notes:
      - >-
        The statistic, delta, averages the samples' mean distances within, weighted by their sizes as in vegan's
        default. Small values reject.
      - "`estimate` is A = 1 - delta / (the mean of all distances). It is near 0 by chance, and 1 if each sample is constant."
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
      interpretable_units: true
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: false
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: {if: the distance is Euclidean}
      hdlss_consistent: unknown
