schema_version: 1
name: dask
summary: Runs the work on a Dask cluster.
min_kernel: "0.1"
backends:
  - id: dask
    summary: >-
      Spreads tiles and refits over a dask.distributed cluster. The scheduler is an address or a Client; without one,
      worker processes are started on this machine.
