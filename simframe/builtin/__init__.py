"""Plugins that come with the kernel. They use the same manifests, hooks and imports as any other."""
