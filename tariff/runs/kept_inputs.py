"""``inputs/``: a run's own copy of the data that it read."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Final

from tariff.data.bundle import Bundle
from tariff.errors import Diagnostic, Span, TariffError
from tariff.runs.manifest import KeptInputs

FOLDER: Final = "inputs"


def keep(bundle: Bundle, folder: Path) -> KeptInputs:
    """Copies the files that were read, or writes frames as Parquet."""
    (inputs := folder / FOLDER).mkdir()
    source = bundle.source
    if isinstance(source, Mapping):
        for name, frame in bundle.frames().items():
            frame.write_parquet(inputs / f"{name}.parquet")
        return KeptInputs(path=FOLDER, hashes={path.name: hash_of(path) for path in sorted(inputs.iterdir())})
    root, hashes = source if source.is_dir() else source.parent, {}
    for path, digest in bundle.hashes().items():
        name = path.relative_to(root).as_posix()
        hashes[name] = _copy(path, inputs / name)
        if hashes[name] != digest:
            message = "this input file changed during the run"
            raise TariffError(Diagnostic("U151", message, Span(str(path)), "Make the run again."))
    return KeptInputs(path=FOLDER if source.is_dir() else f"{FOLDER}/{source.name}", hashes=hashes)


def hash_of(path: Path) -> str:
    """Empty if the file cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def _copy(path: Path, copy: Path) -> str:
    digest = hashlib.sha256()
    copy.parent.mkdir(parents=True, exist_ok=True)
    with path.open("rb") as original, copy.open("wb") as kept:
        while block := original.read(1 << 20):
            digest.update(block)
            kept.write(block)
    return digest.hexdigest()
