from simframe.testing import conformance

test_conformance = conformance("omnibus")
