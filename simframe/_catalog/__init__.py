"""Plugins as described by their manifests. Nothing here imports a plugin before it is used."""
