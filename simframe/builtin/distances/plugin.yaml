schema_version: 1
name: distances
summary: The common distances between rows.
distances:
  - id: euclidean
    aliases: [l2]
    summary: The straight-line distance. The default for numeric tables.
    depends_on_units: true
  - id: manhattan
    aliases: [cityblock, l1]
    summary: The sum of absolute differences.
    depends_on_units: true
  - id: hamming
    summary: The number of columns that differ. The default for categorical tables.
  - id: gower
    summary: >-
      The mean over columns of the absolute difference over the pooled range, or of 0 and 1 for nominal columns.
      The default for mixed tables, ordered categories and kept missing values.
  - id: precomputed
    summary: The data is itself the N x N matrix of distances; `by` gives the labels.
  - id: callable
    summary: Your own symmetric function of two rows. Passing a function as the distance selects it.
    options:
      function: {type: function, required: true, help: Takes two rows and returns their distance.}
  - id: minkowski
    summary: The p-norm of the difference.
    depends_on_units: true
    options:
      p: {type: number, above: 0, default: 2, help: The order of the norm.}
  - id: seuclidean
    summary: Euclidean, after dividing each column by its pooled standard deviation.
  - id: mahalanobis
    summary: Euclidean, after whitening with the pooled covariance.
  - id: chebyshev
    summary: The largest absolute difference over the columns.
    depends_on_units: true
  - id: sqeuclidean
    summary: The squared Euclidean distance.
    depends_on_units: true
  - id: cosine
    summary: One minus the cosine of the angle between two rows.
  - id: correlation
    summary: One minus the correlation between two rows.
  - id: canberra
    summary: The sum of absolute differences, each over the sum of the two sizes.
  - id: braycurtis
    summary: The sum of absolute differences over the sum of the two rows.
  - id: jensenshannon
    summary: The Jensen-Shannon distance between rows read as shares.
  - id: dice
    summary: The Dice dissimilarity of 0/1 rows.
  - id: jaccard
    summary: The Jaccard dissimilarity of 0/1 rows.
  - id: rogerstanimoto
    summary: The Rogers-Tanimoto dissimilarity of 0/1 rows.
  - id: russellrao
    summary: The Russell-Rao dissimilarity of 0/1 rows.
  - id: sokalsneath
    summary: The Sokal-Sneath dissimilarity of 0/1 rows.
  - id: yule
    summary: The Yule dissimilarity of 0/1 rows.
