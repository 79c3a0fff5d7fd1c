schema_version: 1
name: databases
summary: Reads tables and queries from DuckDB, SQLite and PostgreSQL, and from any cursor.
min_kernel: "0.3"
components: [tables]
readers:
  - id: duckdb
    module: simframe_databases.duck
    summary: FILE::TABLE or FILE::SELECT in a DuckDB database.
    signatures: ['.{8}DUCK..\x00{6}']
    example: simframe_databases.duck:example
  - id: sqlite
    module: simframe_databases.lite
    summary: FILE::TABLE or FILE::SELECT in an SQLite database.
    signatures: ['SQLite format 3\x00']
    example: simframe_databases.lite:example
  - id: postgresql
    aliases: [postgres]
    module: simframe_databases.postgres
    summary: URL::TABLE or URL::SELECT on a PostgreSQL server.
    prefixes: ["postgresql://", "postgres://"]
  - id: cursor
    module: simframe_databases.cursors
    summary: A cursor of any database library, on which a query has been executed.
    classes: [.Cursor, .cursor, .ServerCursor, .CursorResult, duckdb.DuckDBPyConnection]
