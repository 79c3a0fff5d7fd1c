"""From typed columns to the pool: roles, units and missing values."""
