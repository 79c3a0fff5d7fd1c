schema_version: 1
name: classes
summary: Reads the target as class labels, for the methods that compare labelled data.
min_kernel: "0.1"
