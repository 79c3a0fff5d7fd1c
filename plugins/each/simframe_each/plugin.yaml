schema_version: 1
name: each
summary: Compares many samples, or the windows of one table, two at a time.
components: [explain, standard, tables]
tasks:
  - id: compare-each
    summary: Compare many samples, or the windows of one table, two at a time.
    function: simframe_each:compare_each
    sections: simframe_each.text:sections
    load: simframe_each:load
    stored_key: against
    default_for: [against, every]
