"""The conformance suite: what every plugin must do, and what its manifest claims."""
