"""Hooks for MkDocs: the README is the site's first page, and each file that a page links to gets a page."""

from __future__ import annotations

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parent.parent
OUTSIDE = re.compile(r"\]\(\.\./([^)]*)\)")


def page_of(path: Path) -> str:
    """A folder lists its files, and a file is shown as code."""
    title = f"# `{path.relative_to(ROOT).as_posix()}`\n\n"
    if path.is_dir():
        return title + "".join(f"- [`{each.name}`]({path.name}/{each.name}.md)\n" for each in listed(path))
    return f"{title}``````\n{path.read_text()}``````\n"


def listed(folder: Path) -> list[Path]:
    return sorted(each for each in folder.iterdir() if each.suffix in (".py", ".pxd", ".xml", ".mzn", ".csv"))


def on_files(files: Files, config: MkDocsConfig) -> Files:
    readme = re.sub(r"\]\((?!docs/|#)", "](../", (ROOT / "README.md").read_text()).replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=readme))
    linked = {ROOT / path for page in files.documentation_pages() for path in OUTSIDE.findall(page.content_string)}
    for path in linked | {each for folder in linked if folder.is_dir() for each in listed(folder)}:
        files.append(File.generated(config, f"files/{path.relative_to(ROOT).as_posix()}.md", content=page_of(path)))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    return OUTSIDE.sub(r"](files/\1.md)", markdown)


def on_page_content(html: str, **_: object) -> str:
    """Each group of names in the reference would start with the package's docstring."""
    return re.sub(r"<p>propsolve: .*</p>", "", html)
