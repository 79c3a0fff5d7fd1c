schema_version: 1
name: results
summary: The common output formats.
results:
  - id: text
    aliases: [txt]
    summary: For reading in a terminal.
  - id: json
    summary: One object, or a list of them for several results, that loads back with Result.from_dict.
  - id: csv
    summary: One row for each result.
  - id: markdown
    aliases: [md]
    summary: The text form, with Markdown tables.
