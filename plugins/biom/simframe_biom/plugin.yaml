schema_version: 1
name: biom
summary: Reads the BIOM feature tables of QIIME and its kin.
min_kernel: "0.3"
components: [tables]
readers:
  - id: biom
    summary: A BIOM table, in JSON or HDF5. Each of its samples becomes a row, labelled with its id.
    suffixes: [.biom]
    signatures: ['\s*\{.*"format"\s*:\s*"Biological Observation Matrix']
    example: simframe_biom:example
