schema_version: 1
name: "log-gap"
min_kernel: "0.1.0"
methods:
  - id: "log-gap"
    summary: Compares log distances between and within two samples.
    class: distance
    tail: upper
    nulls: [permutation, none]
    distance: auto
    options:
      width:
        type: number
        above: 0
        default: 1
        help: The unit of distance, as a multiple of the pooled median.
    # `simframe check` tests each claim that it can. A criterion that is left out is unknown.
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
      no_parameters: false
      lower_bound: {value: 0}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: true
      symmetric: true
