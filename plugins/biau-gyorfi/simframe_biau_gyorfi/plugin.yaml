schema_version: 1
name: biau-gyorfi
min_kernel: "0.3"
methods:
  - id: biau-gyorfi
    aliases: [BG]
    summary: The L1 distance between the two samples' histograms on a common grid.
    reference: >-
      Biau and Györfi (2005), On the asymptotic properties of a nonparametric L1-test statistic of homogeneity. IEEE
      Transactions on Information Theory 51(11), doi:10.1109/TIT.2005.856979.
    class: partition
    detects: differences between the cells of a grid
    blind_to: any difference within a cell
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    estimate:
      meaning: the L1 distance between the samples' histograms, from 0 to 2
      direction: rises
    options:
      exponent:
        type: number
        above: 0
        maximum: 1
        default: 0.8
        only_if: {partition: [null]}
        help: The grid has at most floor(N / 2)^exponent cells, but never fewer than two bins a column.
      margin:
        type: number
        minimum: 0
        default: 0
        only_if: {partition: [null]}
        help: How far below each column's pooled minimum the grid starts, in the data's units (R's eps).
      partition:
        type: function
        help: >-
          Replaces the grid. It takes an array of the pooled rows, shuffled so that their order does not give the
          samples away, and returns a cell id for each.
    notes:
      - >-
        The statistic adds up, over the cells, the absolute difference between the samples' shares. It runs from 0 to 2.
        Bins are equally wide and closed on the right. `details` has `bins` (for each column) and `occupied_cells`.
      - >-
        With many columns every row is alone in its cell. The statistic is then 2 and the p-value 1, with a warning.
      - >-
        The asymptotic null is the normal tail of `details["z"]`, standardised by the exact permutation moments. It
        needs many occupied cells, and warns if fewer than 20 hold several rows.
      - >-
        Differs from R: R reports a z that assumes equally likely cells and so almost never rejects; here the statistic
        is the L1 distance itself. The sizes may differ, and the margin is 0 rather than 0.01, so units do not matter.
    criteria:
      target: false
      numeric: true
      categorical: false
      mixed: false
      unequal_sizes: true
      high_dimensional:
        if: "a coarse partition is given, as the grid leaves every row alone in its cell"
        when: manual
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: true
      no_parameters: false
      implemented: true
      complexity: {value: O(N (p + log N + B))}
      interpretable_units: true
      lower_bound: {value: 0}
      upper_bound: {value: 2}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: {if: the margin is 0, when: {margin: 0}}
      positive_definite: true
      symmetric: true
      triangle_inequality: {if: the partition is fixed, when: manual}
      consistent: {if: the cells shrink as the rows grow}
      hdlss_consistent: false
