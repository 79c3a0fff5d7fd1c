schema_version: 1
name: explain
summary: Finds where the samples differ.
components: [standard, tables]
tasks:
  - id: explain
    summary: Find which columns differ and how, which pairs of samples differ, and where dependence changed.
    function: simframe_explain:explain
    command: simframe_explain.command:command
    sections: simframe_explain.text:sections
    default_for: [explain]
    honours: [by, target, strata, units, time, covariates, weights, counts]
    combinations: [[strata, units, time, covariates, weights]]
