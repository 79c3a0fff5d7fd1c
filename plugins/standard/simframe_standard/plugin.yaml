schema_version: 1
name: standard
summary: The common distances, graphs, null distributions and output formats.
distances:
  - id: euclidean
    module: simframe_standard.distances
    aliases: [l2]
    summary: The straight-line distance. The default for numeric tables.
    depends_on_units: true
  - id: manhattan
    module: simframe_standard.distances
    aliases: [cityblock, l1]
    summary: The sum of absolute differences.
    depends_on_units: true
  - id: hamming
    module: simframe_standard.distances
    summary: The number of columns that differ. The default for categorical tables.
  - id: gower
    module: simframe_standard.distances
    summary: >-
      The mean over columns of the absolute difference over the pooled range, or of 0 and 1 for nominal columns.
      The default for mixed tables, ordered categories and kept missing values.
  - id: precomputed
    module: simframe_standard.distances
    summary: The data is itself the N x N matrix of distances; `by` gives the labels.
  - id: callable
    module: simframe_standard.distances
    summary: Your own symmetric function of two rows. Passing a function as the distance selects it.
    options:
      function: {type: function, required: true, help: Takes two rows and returns their distance.}
  - id: minkowski
    module: simframe_standard.distances
    summary: The p-norm of the difference.
    depends_on_units: true
    options:
      p: {type: number, above: 0, default: 2, help: The order of the norm.}
  - id: seuclidean
    module: simframe_standard.distances
    summary: Euclidean, after dividing each column by its pooled standard deviation.
  - id: mahalanobis
    module: simframe_standard.distances
    summary: Euclidean, after whitening with the pooled covariance.
  - id: chebyshev
    module: simframe_standard.distances
    summary: The largest absolute difference over the columns.
    depends_on_units: true
  - id: sqeuclidean
    module: simframe_standard.distances
    summary: The squared Euclidean distance.
    depends_on_units: true
  - id: cosine
    module: simframe_standard.distances
    summary: One minus the cosine of the angle between two rows.
  - id: correlation
    module: simframe_standard.distances
    summary: One minus the correlation between two rows.
  - id: canberra
    module: simframe_standard.distances
    summary: The sum of absolute differences, each over the sum of the two sizes.
  - id: braycurtis
    module: simframe_standard.distances
    summary: The sum of absolute differences over the sum of the two rows.
  - id: jensenshannon
    module: simframe_standard.distances
    summary: The Jensen-Shannon distance between rows read as shares.
  - id: dice
    module: simframe_standard.distances
    summary: The Dice dissimilarity of 0/1 rows.
  - id: jaccard
    module: simframe_standard.distances
    summary: The Jaccard dissimilarity of 0/1 rows.
  - id: rogerstanimoto
    module: simframe_standard.distances
    summary: The Rogers-Tanimoto dissimilarity of 0/1 rows.
  - id: russellrao
    module: simframe_standard.distances
    summary: The Russell-Rao dissimilarity of 0/1 rows.
  - id: sokalsneath
    module: simframe_standard.distances
    summary: The Sokal-Sneath dissimilarity of 0/1 rows.
  - id: yule
    module: simframe_standard.distances
    summary: The Yule dissimilarity of 0/1 rows.
graphs:
  - id: knn
    module: simframe_standard.graphs
    summary: An arc from each row to each of its k nearest. Mutual neighbours weigh 2.
    max_layers: N-1
  - id: mst
    module: simframe_standard.graphs
    aliases: [mstree]
    summary: The union of k minimum spanning trees, each on the pairs that the earlier ones left.
    max_layers: N/2
  - id: callable
    module: simframe_standard.graphs
    summary: Your own function of the distances. Passing a function as the graph selects it.
    options:
      function:
        type: function
        required: true
        help: >-
          Takes the N x N distances, and k if it has a second parameter. It returns the edges as pairs of row numbers
          from 0, an N x N adjacency matrix, or a networkx graph. Pairs or a matrix that lead from every row, and not
          always back, are taken as arcs, as in `knn`. Each edge counts 1, and all are of one layer.
nulls:
  - id: permutation
    module: simframe_standard.nulls
    summary: Deal the pooled rows into samples at random; every way of doing so, if there are few enough.
    honours: [n_resamples, strata, units, time, early_stop]
    combinations: [[strata, units, time]]
  - id: bootstrap
    module: simframe_standard.nulls
    summary: Draw each sample from the pooled rows, with replacement.
    honours: [n_resamples, early_stop]
  - id: asymptotic
    module: simframe_standard.nulls
    summary: The method's large-sample formula.
  - id: exact
    module: simframe_standard.nulls
    summary: The method's finite-sample formula.
  - id: none
    module: simframe_standard.nulls
    summary: The statistic alone, with no test.
    honours: [units, time]
    combinations: [[units, time]]
results:
  - id: text
    module: simframe_standard.results
    aliases: [txt]
    summary: For reading in a terminal.
    layout: simframe_standard.results.layout:as_text
    options:
      verbose: {type: boolean, default: false, help: "Also give every statistic, detail and option."}
  - id: json
    module: simframe_standard.results
    summary: One object, or a list of them for several results, that loads back with Result.from_dict.
  - id: csv
    module: simframe_standard.results
    summary: One row for each result.
    layout: simframe_standard.results.spreadsheet:first_table
  - id: markdown
    module: simframe_standard.results
    aliases: [md]
    summary: The text form, with Markdown tables.
    layout: simframe_standard.results.layout:as_markdown
    options:
      verbose: {type: boolean, default: false, help: "Also give every statistic, detail and option."}
  - id: citation
    module: simframe_standard.results.citation
    summary: A sentence for a paper's methods section, with the references.
  - id: rows
    module: simframe_standard.results.rows
    summary: CSV with the label, the sample and the score of each input row, for a method that has `row_scores`.
