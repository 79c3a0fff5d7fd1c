schema_version: 1
name: report
summary: Results as one HTML page with charts, or as a matplotlib figure.
min_kernel: "0.3"
components: [tables]
results:
  - id: html
    summary: >-
      One self-contained page with the answer in words, pictures of which samples, windows and columns differ, and
      the call that repeats the run. It has no script and loads nothing.
    figure: simframe_report:figure
    options:
      embedded:
        type: boolean
        default: false
        help: >-
          Give a fragment for a notebook or another page, whose styles apply to it alone. It spends less time on
          finding where the samples differ.
