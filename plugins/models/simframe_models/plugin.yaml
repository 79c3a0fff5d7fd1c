schema_version: 1
name: models
summary: Fetches a pretrained model's files, and runs it in batches with a cache. Encoders share it.
min_kernel: "0.3"
