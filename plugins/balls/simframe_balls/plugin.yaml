schema_version: 1
name: balls
summary: Each row's neighbours in order of distance, for the methods that count rows in closed balls.
min_kernel: "0.1"
