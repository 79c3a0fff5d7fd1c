"""Readers for databases. Every connection is read-only, and every name is quoted."""
