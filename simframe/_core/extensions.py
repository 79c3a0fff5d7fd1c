"""Readers and encoders, as the intake finds and calls them."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import attrs

from simframe._catalog.discovery import known_catalog, lookup
from simframe._catalog.manifest import Entry
from simframe._core.dispatch import blaming, choose, load


@attrs.frozen(eq=False)
class Extension:
    """A reader or an encoder that is installed or in an index."""

    _entry: Entry

    @classmethod
    def every(cls, kind: str) -> list["Extension"]:
        """All of a kind, "reader" or "encoder", in the order in which they are asked."""
        return list(map(cls, known_catalog().entries(kind)))

    @classmethod
    def named(cls, kind: str, name: str) -> "Extension":
        return cls(lookup(kind, name, installed=False))

    @property
    def id(self) -> str:
        return self._entry.id

    @property
    def version(self) -> str:
        return self._entry.plugin.version

    @property
    def manifest(self) -> Mapping[str, Any]:
        """Its entry in its manifest."""
        return self._entry.spec

    def options(self, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """The given options, checked and completed."""
        return choose(self._entry.kind, self.id, given).options

    def module(self) -> Any:
        """Import its code, or say how to install it."""
        return load(lookup(self._entry.kind, self.id))

    def blamed(self) -> AbstractContextManager[None]:
        """A context in which an unforeseen error becomes one that names the plugin."""
        return blaming(self._entry)
