"""The SHA-256 digests by which files are known."""

import hashlib
from pathlib import Path


def hash_content(content: bytes | str) -> str:
    """Return the digest of bytes, or of text as UTF-8."""
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def hash_file(path: Path) -> str:
    """Return the digest of a file of any size."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
