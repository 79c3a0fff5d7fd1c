schema_version: 1
name: otdd
min_kernel: "0.3"
methods:
  - id: otdd
    aliases: [OTDD]
    summary: Optimal transport between labelled samples, where changing class costs as much as the classes differ.
    reference: Alvarez-Melis and Fusi (2020), Geometric dataset distances via optimal transport. NeurIPS 33.
    class: transport
    detects: any difference but in the names of the classes
    tail: upper
    nulls: [none, permutation]
    varying_sizes: true
    local: true
    estimate:
      meaning: >-
        the least mean cost of moving one labelled sample onto the other, by default in squared units of the distance
      direction: rises
    distance: auto
    options:
      version:
        type: string
        choices: [label-distance, augmentation]
        default: label-distance
        help: >-
          With augmentation, each row is extended by its class's mean and the root of its covariance, and these longer
          rows are transported (R's method). That needs the Euclidean distance and inner_order 2.
      inner:
        type: string
        choices: [exact, means, gaussian, upper-bound]
        default: exact
        help: >-
          The cost between two classes (R's inner.ot.method): transport between their rows, the squared distance
          between their means, transport between fitted normal laws, or the means' term plus both total variances. All
          but the first need the Euclidean distance and inner_order 2.
      order: {type: number, minimum: 1, default: 2, help: The order of the transport between the samples (R's p).}
      inner_order:
        type: number
        minimum: 1
        default: 2
        help: The power of the distance in the feature and label costs (R's inner.ot.p).
      feature_weight: {type: number, minimum: 0, default: 1, help: The weight of the feature cost (R's lambda.x).}
      label_weight: {type: number, minimum: 0, default: 1, help: The weight of the label cost (R's lambda.y).}
      solver:
        type: string
        choices: [exact, sinkhorn, debiased-sinkhorn]
        default: exact
        help: >-
          For the transport between the samples. sinkhorn gives the cost of the entropic plan, which is positive even
          for a copy; debiased-sinkhorn gives the Sinkhorn divergence, which is 0 there.
      inner_solver:
        type: string
        choices: [exact, sinkhorn, debiased-sinkhorn]
        default: exact
        only_if: {inner: [exact], version: [label-distance]}
        help: The same choice for the transport between two classes.
      regularization:
        type: number
        above: 0
        default: 0.05
        help: The weight of Sinkhorn's entropy term, as a share of each problem's median cost.
    notes:
      - >-
        `target` holds the class labels. A class is the rows with one label in one sample, so the samples need not share
        any label, and renaming the classes changes nothing.
      - >-
        Moving a row of class u to one of class v costs (feature_weight d^r + label_weight G(u, v))^(q / r), with d
        their distance, q = order and r = inner_order. The statistic is the least mean cost; no root is taken.
        `details["label_costs"][u][v]` is G, for u in the first sample and v in the second.
      - >-
        There is no test by default. With `null="permutation"` each row keeps its label, and G is found anew for each
        permutation. Sinkhorn runs until the marginals are right to 1e-9; failing that within 10,000 steps is an error.
      - >-
        Differs from R: Sinkhorn is run to convergence, the debiased value for a copy is 0, the cost for q other than r
        is the one above, and the moment forms do not depend on the order in which the classes appear. Augmentation
        uses the root of the covariance.
    criteria:
      target: true
      numeric: true
      categorical: true
      mixed: true
      unequal_sizes: true
      high_dimensional: true
      multiple_samples: false
      test: true
      no_training: true
      no_assumptions: false
      no_parameters: false
      implemented: true
      complexity: {value: O(N^2 p + B N^3 log N)}
      interpretable_units: false
      lower_bound: {value: 0}
      upper_bound: false
      rotation_invariant: true
      location_invariant: true
      scale_invariant: false
      positive_definite: {if: samples that differ only in the names of their classes count as equal}
      symmetric: true
      triangle_inequality: {if: the solvers are exact and the root of the given order is taken, when: manual}
      consistent: unknown
      hdlss_consistent: unknown
    conformance: {replicates: 50}
