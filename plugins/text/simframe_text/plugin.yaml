schema_version: 1
name: text
summary: Turns a column of text into numbers, with no model and no download.
min_kernel: "0.3"
components: [tables]
encoders:
  - id: words
    type: text
    default: true
    summary: The main axes of the texts' weighted words, with their length, their script and whether they are empty.
    example: simframe_text:example
    options:
      axes: {type: integer, minimum: 1, maximum: 200, default: 24, help: The number of axes.}
