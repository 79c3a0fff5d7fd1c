schema_version: 1
name: lp-graph
min_kernel: "0.3"
methods:
  - id: lp-graph
    aliases: [MW]
    summary: Spectral clusters of rank polynomials against the samples, by location, scale, skewness and tails.
    reference: >-
      Mukhopadhyay and Wang (2020), A nonparametric approach to high-dimensional k-sample comparison problems.
      Biometrika 107. doi:10.1093/biomet/asaa015
    class: clustering
    detects: differences in the columns' location, spread, skewness and tails
    blind_to: dependence
    tail: upper
    nulls: [permutation, asymptotic, none]
    varying_sizes: true
    cautions:
      asymptotic: >-
        is approximate: at 0.05 it rejects up to 8% of true nulls on 15 to 30 rows a sample. With combine set to sum or
        fisher it takes the orders as independent, which they are not on columns with few distinct values.
    options:
      combine:
        type: string
        choices: [kernel, sum, fisher]
        default: kernel
        help: >-
          The association of the selected orders' summed graph, the sum of all orders' associations, or Fisher's
          combination of their p-values.
      max_order: {type: integer, minimum: 1, default: 4, help: Use the orders from 1 to this.}
      components: {type: list, help: "The orders to use, in place of max_order."}
      kernel_offset:
        type: number
        minimum: 0
        default: 0.5
        help: Two rows' edge weighs the square of this plus the cosine of their scores.
      selection_level:
        type: number
        above: 0
        maximum: 1
        default: 0.05
        help: The level at which orders are selected, and at which order 1 calls for centring.
      adjust:
        type: string
        choices: [benjamini_hochberg, none]
        default: benjamini_hochberg
        help: How the orders' p-values are adjusted before selection.
      center:
        type: boolean
        default: true
        help: If order 1 finds a shift, take each sample's medians off before the even orders are scored.
      clustering:
        type: string
        choices: [kmeans, gaussian_mixture]
        default: kmeans
        help: How the eigenvectors are split. The mixture starts from the k-means clusters.
    notes:
      - >-
        The test looks at one aspect of the distributions at a time, called an order: 1 is location, 2 is scale, 3 is
        skewness and 4 is the tails. For each it clusters the pooled rows, and asks whether the clusters follow the
        samples.
      - >-
        Order m scores each column by the orthogonal polynomial of degree m in its ranks, and joins the rows in a graph
        that is split into k clusters without the labels. Its association is Pearson's X^2 / N for samples by clusters.
        An order is left out unless some column has more than m distinct values.
      - >-
        With `kernel` the statistic is 0, and the permutation p-value 1, if no order is selected. The permutation null
        repeats centring and selection. The asymptotic p-value for `kernel` is the orders' smallest after
        Benjamini-Hochberg adjustment.
      - >-
        `details` holds the `components` with each order's association and p-value, the `selected` orders, whether the
        data were `centered`, and the pooled rows' `component_clusters` for each order. With `kernel` and a selection,
        `clusters` and `cluster_table` are those of the summed graph.
      - >-
        With `units`, the orders' own p-values in `details` still treat rows as independent and only guide the
        selection. The result's p-value is exact.
      - >-
        Differs from R: eigenvalues are ranked by sign and size, not size alone; k-means does not start from the
        samples' means; and the p-value allows for the selection of orders.
    conformance:
      replicates: 60
      skip:
        constant_data: Constant columns have no scores, and are refused.
    criteria:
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
      complexity: {value: O(B N^2 p)}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: {value: k - 1, if: combine is kernel, when: {combine: kernel}}
      rotation_invariant: false
      location_invariant: true
      scale_invariant: true
      positive_definite: false
      symmetric: true
      triangle_inequality: false
      consistent: false
      hdlss_consistent: unknown
