"""Which files are compiled, and their fingerprints. The build reads this file too."""

import json
import os
import sys
import zlib
from pathlib import Path

PACKAGES = ("propcore", "propagators", "globals", "propsolve")
# Written by a build in the checkout, for each version of Python.
MANIFEST = f"propcore/built_from.{sys.implementation.cache_tag}.json"

# These stand twice: the .pxd is their compiled form, and the .py serves interpreted code.
PRIMITIVES = (
    "propcore/bits.pxd",
    "propcore/constants.pxd",
    "propcore/local/kinds.pxd",
    "propcore/objects.pxd",
    "propcore/planning/roles.pxd",
)


def declarations(root: Path) -> list[str]:
    """Relative to the root. Every import in a checkout lists them, and pathlib is slow at it."""
    found = []
    for package in PACKAGES:
        for folder, inner, names in os.walk(root / package):
            inner[:] = [name for name in inner if name != "__pycache__"]
            relative = os.path.relpath(folder, root).replace(os.sep, "/")
            found += [f"{relative}/{name}" for name in names if name.endswith(".pxd")]
    return sorted(found)


def compiled_sources(root: Path) -> list[Path]:
    return [Path(f"{name[:-4]}.py") for name in declarations(root) if name not in PRIMITIVES]


def fingerprints(root: Path) -> dict[str, int]:
    """A checksum of each file that the extensions are built from."""
    checksums = {}
    for declaration in declarations(root):
        for name in (declaration,) if declaration in PRIMITIVES else (declaration, f"{declaration[:-4]}.py"):
            with open(os.path.join(root, name), "rb", buffering=0) as file:
                checksums[name] = zlib.crc32(file.read())
    return checksums


def changed_since_build(root: Path) -> list[str]:
    """Empty where no build in the checkout left a manifest."""
    if not (root / MANIFEST).exists():
        return []
    recorded = json.loads((root / MANIFEST).read_text())
    return [path for path, checksum in fingerprints(root).items() if recorded.get(path) != checksum]
