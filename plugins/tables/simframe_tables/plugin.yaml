schema_version: 1
name: tables
summary: Reads files and data frames, types their columns and pools their rows.
intakes:
  - id: tables
    summary: From files, frames and arrays to the pool.
