schema_version: 1
name: lisi
min_kernel: "0.3"
methods:
  - id: lisi
    aliases: [ilisi, compute_lisi]
    summary: The effective number of samples among each row's neighbours, which shows how well batches mix.
    reference: >-
      Korsunsky and others (2019), Fast, sensitive and accurate integration of single-cell data with Harmony. Nature
      Methods 16.
    class: graph
    detects: differences in which samples neighbouring rows come from
    shows: [median, null_mean]
    tail: lower
    nulls: [permutation, none]
    distance: auto
    estimate: {meaning: the mean effective number of samples among a row's neighbours, direction: falls}
    uses: [batch-effects]
    varying_sizes: true
    local: true
    options:
      perplexity:
        type: number
        above: 1
        default: 30
        help: The effective number of a row's neighbours. Three times as many, less one, get a weight.
      row_scores:
        type: boolean
        default: false
        help: Put each row's score in `details`, in the order of the input, with the rows' positions in it.
    notes:
      - >-
        A row's neighbours get weights in proportion to exp(-beta d), with beta set so that their entropy is
        log(perplexity). Its score is 1 over the sum of the samples' squared total weights: 1 if all neighbours are of
        one sample, and k if k samples weigh the same. The statistic is the mean score. Small values reject.
      - >-
        Samples that mix perfectly score below k, and far below if their sizes differ. Compare the statistic with
        `details["null_mean"]`, its mean over the permutations.
      - >-
        The neighbours are exact, and ties for the last place are broken at random. If `perplexity` or more rows tie
        for nearest, they share the weight equally.
    conformance:
      options: {perplexity: 8}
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
      no_assumptions: true
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 p + N B)}
      interpretable_units: true
      lower_bound: {value: 1}
      upper_bound: {value: the number of samples}
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: unknown
      hdlss_consistent: unknown
