"""Makes propsolve known to the `minizinc` program."""

from __future__ import annotations

import errno
import json
import os
import shutil
import sys
import sysconfig
from pathlib import Path
from typing import Any

from propsolve.levels.names import CONSISTENCIES
from propsolve.version import __version__

LIBRARY = Path(__file__).resolve().parent / "library"
COMMAND = "fzn-propsolve"


def executable() -> str:
    """That of this installation, which need not be on the PATH when MiniZinc runs."""
    user = sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user"))
    folders = [sysconfig.get_path("scripts"), os.path.dirname(sys.argv[0]), user, os.environ.get("PATH", "")]
    if found := shutil.which(COMMAND, path=os.pathsep.join(filter(None, folders))):
        return os.path.abspath(found)
    raise FileNotFoundError(errno.ENOENT, "not found: install propsolve with pip first", COMMAND)


def configuration() -> dict[str, Any]:
    return {
        "id": "org.propsolve.propsolve",
        "name": "propsolve",
        "description": "A finite-domain constraint solver with strong consistencies",
        "version": __version__,
        "executable": executable(),
        "mznlib": str(LIBRARY),
        "tags": ["cp", "int", "set", "restart"],
        "stdFlags": ["-a", "-n", "-i", "-f", "-s", "-v", "-p", "-r", "-t"],
        "extraFlags": [
            ["--consistency", "A consistency level for the whole model", f"opt:{':'.join(CONSISTENCIES)}", "auto"],
            ["--when", "Maintain that level, or apply it at the root", "opt:always:root", "always"],
            ["--learn", "Learn clauses from failures, under the model's search annotations too", "bool", "false"],
            ["--no-learn", "Never learn clauses", "bool", "false"],
            ["--gap", "Stop within this part of the best objective, such as 0.01", "float", "0.0"],
            ["--stall-limit", "Stop after so many seconds without a better solution", "string", ""],
            ["--log", "Print a line for each improvement on standard error", "bool", "false"],
        ],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }


def user_directory() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or os.path.expanduser("~/AppData/Roaming"), "MiniZinc", "solvers")
    return Path(os.path.expanduser("~"), ".minizinc", "solvers")


def install(directory: str | os.PathLike[str] | None = None) -> Path:
    """Write the solver configuration, and return its path."""
    text = json.dumps(configuration(), indent=2, ensure_ascii=False)
    folder = user_directory() if directory is None else Path(directory)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "propsolve.msc"
    path.write_text(f"{text}\n", encoding="utf-8", errors="surrogateescape")
    return path
