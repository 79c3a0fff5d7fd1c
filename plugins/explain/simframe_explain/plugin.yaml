schema_version: 1
name: explain
summary: Finds where the samples differ.
components: [standard, tables]
tasks:
  - id: explain
    summary: Find which columns differ and how, which pairs of samples differ, and where dependence changed.
    function: simframe_explain:explain
    sections: simframe_explain.text:sections
    default_for: [explain]
    honours: [by, target, strata, units, time]
    combinations: [[by, target, strata, units, time]]
