schema_version: 1
name: disco
min_kernel: "0.3"
methods:
  - id: disco-b
    aliases: [DISCOB]
    summary: The part of the total dispersion, measured in distances, that lies between the samples.
    reference: >-
      Rizzo and Székely (2010), DISCO analysis: a nonparametric extension of analysis of variance. Annals of Applied
      Statistics 4, doi:10.1214/09-AOAS245.
    class: distance
    shows: [table]
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the share of the total dispersion that lies between the samples, from 0 to 1
      direction: rises
    distance: auto
    options:
      exponent:
        type: number
        above: 0
        maximum: 2
        default: 1
        help: The power of the distances (R's alpha). Lower it for heavy tails; 2 compares only the means.
    notes:
      - >-
        The dispersion of n rows is the sum of the distances over their ordered pairs, each to the power `exponent`,
        divided by 2 n. The statistic is the dispersion of all rows together, less that of each sample. For two samples
        and exponent 1 it is half of energy.
      - >-
        `details["table"]` has the rows between, within and total, with `df`, `sum_of_distances` and, where they
        apply, `mean_distance`, `f_ratio` and `pvalue`. disco-b and disco-f give one p-value for one seed.
      - >-
        Differs from R: the p-value counts the observed labelling, so it is never 0.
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
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 (p + B))}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: false
      positive_definite: {if: the exponent is below 2, when: {exponent: 1}}
      symmetric: true
      triangle_inequality: false
      consistent: {if: the exponent is below 2, when: {exponent: 1}}
      hdlss_consistent: unknown
  - id: disco-f
    aliases: [DISCOF]
    summary: An F ratio of the dispersion between samples to that within them, measured in distances.
    reference: >-
      Rizzo and Székely (2010), DISCO analysis: a nonparametric extension of analysis of variance. Annals of Applied
      Statistics 4, doi:10.1214/09-AOAS245.
    class: distance
    shows: [table]
    tail: upper
    nulls: [permutation, none]
    varying_sizes: true
    estimate:
      meaning: the share of the total dispersion that lies between the samples, from 0 to 1
      direction: rises
    distance: auto
    options:
      exponent:
        type: number
        above: 0
        maximum: 2
        default: 1
        help: The power of the distances (R's alpha). Lower it for heavy tails; 2 compares only the means.
    limits: {min_total: 3}
    notes:
      - >-
        For k samples and N rows, the statistic is (between / (k - 1)) / (within / (N - k)), with the dispersions
        between and within the samples that disco-b defines. For one column and exponent 2 it is the F of one-way
        analysis of variance. It is infinite if only the dispersion within is 0, or below 1e-13 of the total.
      - >-
        `details["table"]` has the rows between, within and total, with `df`, `sum_of_distances` and, where they
        apply, `mean_distance`, `f_ratio` and `pvalue`. disco-b and disco-f give one p-value for one seed.
      - >-
        Differs from R: permutations that tie with the observed value count against rejection. R leaves them out, and
        rejects too often on discrete data.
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
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 (p + B))}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: true
      positive_definite: {if: the exponent is below 2, when: {exponent: 1}}
      symmetric: true
      triangle_inequality: false
      consistent: {if: the exponent is below 2, when: {exponent: 1}}
      hdlss_consistent: unknown
