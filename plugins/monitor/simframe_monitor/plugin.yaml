schema_version: 1
name: monitor
summary: Learns how ordinary windows of a log vary, and says which later ones are unusual, and why.
min_kernel: "0.3"
components: [tables]
tasks:
  - id: baseline
    summary: Learn what the ordinary days of a log look like.
    function: simframe_monitor:baseline
    command: simframe_monitor.commands:baseline
    load: simframe_monitor:load
    stored_key: baseline_checksum
    honours: [by, target]
  - id: watch
    summary: Judge new days against a baseline, and exit with 1 on an alarm.
    function: simframe_monitor:watch
    command: simframe_monitor.commands:watch
