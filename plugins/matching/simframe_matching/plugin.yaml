schema_version: 1
name: matching
summary: The minimum-weight matching, solved exactly and checked against every pair of rows.
min_kernel: "0.1"
graphs:
  - id: matching
    summary: >-
      The union of k sets of disjoint pairs, each of least total distance among the pairs that the earlier ones left.
      With an odd number of rows, each leaves single the row that makes the total least.
    max_layers: N/2
