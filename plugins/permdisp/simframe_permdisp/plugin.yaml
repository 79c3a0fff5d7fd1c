schema_version: 1
name: permdisp
min_kernel: "0.3"
methods:
  - id: permdisp
    aliases: [betadisper, permdisp2]
    summary: Asks whether the samples differ in spread, measured by the distance from each row to its sample's centre.
    reference: Anderson (2006), Distance-based tests for homogeneity of multivariate dispersions. Biometrics 62.
    class: distance
    detects: differences in the overall spread
    blind_to: shifts, dependence and shape
    shows: [mean_distance_to_centre]
    tail: upper
    nulls: [permutation, {residuals: permutation}, none]
    cautions:
      residuals: rejects too often with small samples, most of all if their sizes differ and the columns are many.
    distance: auto
    estimate: {meaning: the share of the variance of the distances to the centres that the samples explain, direction: rises}
    uses: [ecology, batch-effects]
    varying_sizes: true
    limits: {min_rows: 2}
    options:
      centre:
        type: string
        choices: [median, centroid]
        default: median
        help: A sample's centre is its spatial median, the point with the least sum of distances, or its mean.
    notes:
      - >-
        The statistic is the one-way analysis of variance F of each row's distance to its sample's centre, in principal
        coordinates. Axes with negative eigenvalues have centres of their own, and their squared distances are
        subtracted, as in vegan. scikit-bio drops those axes, so its F differs a little for a distance such as
        Bray-Curtis. Unless the distance is Euclidean, this decomposes an N x N matrix.
      - >-
        The null hypothesis allows the samples to differ in location. So the default null first shifts them to a common
        centre, then permutes the rows, and finds the centres again for each permutation. It is approximate, and
        rejects a little too often if a sample has only a handful of rows or units.
      - >-
        `null="residuals"` is vegan's null, which permutes the residuals of the analysis of variance. It is faster, but
        ignores that a small sample lies closer to its own centre than a large one does. It takes no strata or units.
    conformance:
      approximate: It permutes rows from which it has removed the fitted shifts, so its level is simulated.
      skip:
        power: It is built to ignore a shift. Its own tests change the spread.
        multiple_samples: The check shifts the third sample. Its own tests change the spread of one.
        varying_sizes: Its null relabels rows that it has shifted first. Its own tests compare that with a slow twin.
        categorical: The check shifts the columns. Its own tests change the spread of a categorical one.
        mixed: The check shifts the columns. Its own tests change the spread of a mixed table.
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
      complexity: {value: O(N^3 + N^2 B)}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: false
      hdlss_consistent: unknown
