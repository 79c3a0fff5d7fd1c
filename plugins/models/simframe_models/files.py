"""A model's files, from the Hugging Face hub or from a folder. Only files that are named are fetched, and no code."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from simframe.plugin import InputError, listing

_DIGITS_OF_A_DIGEST = 16


class ModelFiles:
    """One revision of a model. `weights` are the names under which its weights may be found."""

    def __init__(self, name: str, revision: str | None, weights: Sequence[str]) -> None:
        self.name = name
        folder = Path(name).expanduser()
        self._folder = folder if folder.is_dir() else None
        self.revision = revision
        self.weights = self.require(*weights)
        if self._folder:
            with self.weights.open("rb") as stream:
                self.revision = "sha256:" + hashlib.file_digest(stream, "sha256").hexdigest()[:_DIGITS_OF_A_DIGEST]
            if revision not in (None, self.revision):
                raise InputError(f"The weights in {name} are {self.revision}, not {revision}. Restore them.")
        else:
            parts = self.weights.parts
            self.revision = parts[len(parts) - parts[::-1].index("snapshots")]

    @property
    def about(self) -> dict[str, Any]:
        """What a result records."""
        return {"model": self.name, "revision": self.revision}

    def require(self, *names: str) -> Path:
        """Give the first of these files that the model has."""
        for name in names:
            if path := self._find(name):
                return path
        raise InputError(f"The model {self.name!r} has no file {listing(names)}. Choose a model that has.")

    def settings(self, name: str) -> dict[str, Any]:
        """Read a JSON file, which the model need not have."""
        try:
            path = self._find(name)
        except InputError:  # without a network, a file that the model lacks cannot be told from one not fetched
            return {}
        return json.loads(path.read_bytes()) if path else {}

    def _find(self, name: str) -> Path | None:
        if self._folder:
            return self._folder / name if (self._folder / name).is_file() else None
        from huggingface_hub import hf_hub_download
        from huggingface_hub.errors import EntryNotFoundError, LocalEntryNotFoundError

        try:
            return Path(hf_hub_download(self.name, name, revision=self.revision))
        except Exception as error:  # the client raises those of several libraries
            if isinstance(error, EntryNotFoundError) and not isinstance(error, LocalEntryNotFoundError):
                return None
            reason = " ".join(str(error).split())[:200]
            raise InputError(
                f"The model {self.name!r} cannot be fetched ({type(error).__name__}: {reason}). Check its name and the "
                "network, or download it elsewhere and give its folder as the encoder's model."
            ) from None
