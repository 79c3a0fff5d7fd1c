schema_version: 1
name: frechet
min_kernel: "0.3"
methods:
  - id: frechet
    aliases: [fid]
    summary: The squared Fréchet distance between normal distributions fitted to the samples, known as FID.
    reference: >-
      Heusel, Ramsauer, Unterthiner, Nessler and Hochreiter (2017), GANs trained by a two time-scale update rule
      converge to a local Nash equilibrium. Advances in Neural Information Processing Systems 30.
    class: summary-statistic
    detects: differences in the means and covariances
    blind_to: shape and local structure
    shows: [mean_term, covariance_term]
    encoded_part: model
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    local: true
    uses: [generative-models]
    estimate: {meaning: the squared Fréchet distance between the fitted normal distributions, direction: rises}
    limits: {min_rows: 2, summaries: true}
    notes:
      - >-
        The statistic is |m1 - m2|^2 + tr(S1 + S2 - 2 (S1 S2)^(1/2)), for the samples' means m and covariances S over
        n - 1. `details` has its two parts, `mean_term` and `covariance_term`. It sees no other kind of difference. It
        is the FID if the columns are Inception features, which none of simframe's encoders give.
      - >-
        Samples from one distribution do not give 0, and the fewer the rows, the more they give.
        `details["null_mean"]` is the mean over the permutations, which shows that bias; `n_resamples=19` is enough
        for it, and with `null="none"` it is None. Compare values only at equal sample sizes.
      - >-
        Each permutation costs as much as the distance itself, which is several seconds at 2048 columns. A warning
        gives the expected time before a long run starts. Use `null="none"` for the distance alone.
      - >-
        Columns in large units dominate, so give a table of measurements `scale_columns=True`.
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
      complexity: {value: "O(B N min(N, p)^2 + N p min(N, p))"}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: false
      positive_definite: {if: the distributions differ in mean or covariance}
      symmetric: true
      triangle_inequality: {if: the square root is taken, when: manual}
      consistent: {if: the means or the covariances differ}
      hdlss_consistent: unknown
