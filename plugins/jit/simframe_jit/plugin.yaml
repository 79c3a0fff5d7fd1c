schema_version: 1
name: jit
summary: Compiles other plugins' inner loops with numba.
min_kernel: "0.1"
