schema_version: 1
name: nnl
summary: The nearest-neighbour link, a graph that keeps ties and so needs no randomness.
min_kernel: "0.1"
graphs:
  - id: nnl
    aliases: [nnlink]
    summary: >-
      In rounds, every component takes all its shortest pairs to the outside, until one component is left. Each of the
      k layers does so on the pairs that the earlier ones left. Without ties it is the minimum spanning tree.
