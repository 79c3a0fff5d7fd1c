schema_version: 1
name: transport
summary: Exact and entropic optimal transport between equally weighted rows, for the methods built on it.
min_kernel: "0.1"
