"""Puts a page together from the templates, the style and the scripts in this folder. It needs no network."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from propsolve.support.printing import one_line
from propsolve.version import __version__


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def filled(template: str, **parts: str) -> str:
    """The parts are markup."""
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], asset(template))


def page(title: str, body: str, data: dict[str, Any], scripts: Sequence[str]) -> str:
    """Users' text goes in as data, which the scripts only ever set as text."""
    return filled(
        "page.html",
        TITLE=html.escape(one_line(title)),
        VERSION=__version__,
        STYLE=asset("page.css"),
        BODY=body,
        DATA=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        SCRIPT="\n".join(map(asset, ["common.js", *scripts])),
    )
