schema_version: 1
name: changes
summary: Finds when a table changed, with a p-value, a range and the columns for each change.
min_kernel: "0.3"
components: [report, tables]
tasks:
  - id: changes
    summary: Find when a table changed.
    function: simframe_changes:changes
    command: simframe_changes.command:command
    load: simframe_changes:load
    stored_key: changes
    honours: [time]
