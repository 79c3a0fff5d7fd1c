schema_version: 1
name: fs-test
min_kernel: "0.3"
methods:
  - id: fs-test
    aliases: [FStest]
    summary: Cluster the pooled rows, then ask how improbable the table of samples by clusters is.
    reference: &reference >-
      Paul, De and Ghosh (2022), Some clustering-based exact distribution-free k-sample tests applicable to high
      dimension, low sample size data. Journal of Multivariate Analysis 190. doi:10.1016/j.jmva.2021.104897
    class: clustering
    detects: samples that fall into different clusters
    blind_to: dependence, shape and any difference within a cluster
    tail: lower
    nulls: [permutation, exact, none]
    varying_sizes: true
    limits: {min_rows: 2}
    options: &options
      version:
        type: string
        choices: [original, modified, multiscale, aggregated, aggregated_modified]
        default: original
        help: >-
          One table of n_clusters clusters; one whose number of clusters has the best Dunn index; one for each number up
          to max_clusters; or one for each pair of samples, with 2 clusters or with the best Dunn index.
      n_clusters: {type: integer, minimum: 2, help: "The number of clusters; by default, that of the samples."}
      max_clusters:
        type: integer
        minimum: 2
        only_if: {version: [modified, multiscale, aggregated_modified]}
        help: The most clusters tried; by default twice n_clusters. There are always fewer clusters than rows.
      coordinate_transform:
        type: string
        choices: [square, exponential, gaussian, log, absolute]
        default: square
        help: >-
          The function applied to two rows' gap t in each block of columns. In turn t^2, 1 - exp(-t), 1 - exp(-t^2),
          ln(1 + t) and t. The bounded ones resist outliers.
      outer_transform:
        type: string
        choices: [sqrt, identity]
        default: sqrt
        help: The function applied to the mean of these over the blocks, which gives the two rows' distance.
      block_size:
        type: integer
        minimum: 1
        default: 1
        help: The number of consecutive columns in a block. The gap is the Euclidean distance over the block's length.
      adjust:
        type: string
        choices: [holm, benjamini_hochberg]
        default: holm
        only_if: {version: [multiscale, aggregated, aggregated_modified]}
        help: How several tables' p-values are adjusted. The smallest adjusted one is the result's.
    notes:
      - >-
        The table counts each sample's rows in each cluster. The statistic is its probability given its row and column
        totals, or the smallest such if there are several tables. The exact null is the Fisher-Freeman-Halton test. The
        Dunn index, which some versions use to choose the number of clusters, is large if clusters are tight and far
        apart.
      - &clusters >-
        Two rows are unlike by the mean absolute difference of their distances to all other rows (MADD). The clusters
        start from average linkage, whose ties are broken at random; then each row in turn moves to the cluster that is
        nearest on average. The order of the rows can change the outcome. The exact null refuses beyond ten million
        partial tables.
      - &details >-
        `details` holds the `tables`, each with its counts, statistic and raw and adjusted p-value; the pooled rows'
        `clusters` (one row for each table if there are several, with -1 outside its pair of samples); the
        `dunn_indices`; and `n_clusters` and `cluster_table` for the table with the smallest statistic. With one table,
        `probability_below` is the chance of a strictly smaller statistic, as the paper's randomised decision needs.
      - &differences >-
        Differs from R: a permutation p-value is never 0; every version has an overall p-value; a short last block of
        columns is used; and probabilities that differ only by rounding are tied.
    conformance: &conformance
      skip:
        row_order: The definition moves rows between clusters in the order given.
        symmetric: The definition moves rows between clusters in the order given.
        constant_data: Equal rows cannot be clustered, and are refused.
    criteria: &criteria
      target: false
      numeric: true
      categorical: false
      mixed: false
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: true
      test: true
      no_training: true
      no_assumptions: true
      no_parameters: false
      implemented: true
      complexity: {value: O(N^3 + N^2 p + N B)}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {value: 1}
      rotation_invariant:
        if: the coordinate transform is square and the block size 1
        when: {coordinate_transform: square, block_size: 1}
      location_invariant: true
      scale_invariant:
        if: the coordinate transform is square or absolute
        when: {coordinate_transform: [square, absolute]}
      positive_definite: false
      symmetric: {if: the order of the rows does not change the clusters}
      triangle_inequality: false
      consistent: false
      hdlss_consistent: true
  - id: ri-test
    aliases: [RItest]
    summary: Cluster the pooled rows, then count the pairs on which clusters and samples disagree.
    reference: *reference
    class: clustering
    detects: samples that fall into different clusters
    blind_to: dependence, shape and any difference within a cluster
    tail: lower
    nulls: [permutation, exact, none]
    varying_sizes: true
    estimate:
      meaning: the share of the pairs of rows on which the clusters and the samples disagree
      direction: falls
    limits: {min_rows: 2}
    options: *options
    notes:
      - >-
        The statistic is the share of the pairs of rows that are together in a sample or in a cluster but not in both,
        which is 1 less the Rand index. With several tables it is the smallest such.
      - *clusters
      - *details
      - *differences
    conformance: *conformance
    criteria:
      <<: *criteria
      interpretable_units: true
