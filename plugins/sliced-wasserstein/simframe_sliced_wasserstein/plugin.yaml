schema_version: 1
name: sliced-wasserstein
min_kernel: "0.3"
methods:
  - id: sliced-wasserstein
    aliases: [swd]
    summary: The 2-Wasserstein distance between the samples, averaged over projections onto random lines.
    reference: >-
      Rabin, Peyré, Delon and Bernot (2011), Wasserstein barycenter and its application to texture mixing. Scale Space
      and Variational Methods in Computer Vision.
    class: transport
    detects: any difference
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    uses: [generative-models, drift]
    estimate: {meaning: the sliced 2-Wasserstein distance in the columns' units, direction: rises}
    options:
      n_projections:
        type: integer
        minimum: 1
        default: 200
        help: The number of random lines. More make the value depend less on the seed.
    notes:
      - >-
        The statistic is the root of the mean, over the lines, of the squared 2-Wasserstein distance between the
        projected samples. A shift by a vector of length d in p columns gives about d / sqrt(p). With one column it is
        the 2-Wasserstein distance itself.
      - >-
        Each direction is uniform. They are drawn in orthogonal sets, so the value varies less between seeds than with
        independent directions. They depend only on the seed and the number of columns: use one seed for values that
        you compare. A rotation of the data changes the value as another seed would.
      - >-
        Each line is sorted once, and takes 12 bytes for each row. Columns in large units dominate, so give a table of
        measurements `scale_columns=True`.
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
      no_parameters: false
      implemented: true
      complexity: {value: O(L N (p + log N + B)) for L projections}
      interpretable_units: true
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: false
      location_invariant: true
      scale_invariant: false
      positive_definite: {if: the distributions differ on one of the lines}
      symmetric: true
      triangle_inequality: {if: all distances use one seed}
      consistent: {if: the distributions differ on one of the lines}
      hdlss_consistent: unknown
