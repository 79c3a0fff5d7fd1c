schema_version: 1
name: label-covariance
summary: The centred covariance of a dissimilarity with the sample labels, for dcor, hsic and kmerf.
min_kernel: "0.1"
