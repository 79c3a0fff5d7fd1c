schema_version: 1
name: hamilton
summary: The greedy Hamilton path, built without storing all distances.
min_kernel: "0.1"
graphs:
  - id: hamilton
    summary: >-
      The union of k greedy paths. Each takes the unused pairs from the shortest up, skipping those that would make a
      branch or a cycle. The first visits all rows; later ones may stay in pieces. Ties are ordered at random.
    max_layers: N/2
