"""Opens a report in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("PROPSOLVE_REQUIRE_PROGRAMS"), reason="Chromium is not installed"
)
FLAGS = [
    *("--headless", "--disable-gpu", "--no-first-run", "--enable-logging=stderr", "--dump-dom"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"),
    # Chromium does not start as root with its sandbox.
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
PRELUDE = """
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((each) => each.textContent);
const box = (target) => target.getBoundingClientRect();
const type = (id, value) => Object.assign(all(id)[0], {value}).dispatchEvent(new Event("input"));
const click = (target) => target.dispatchEvent(new MouseEvent("click"));
"""
# Chromium prints nothing of a page that holds a lone surrogate.
CLEAR = "document.body.replaceChildren();"


def ask(page, script, width=None, is_dark=False, address=""):
    """What the body of a function returns once the page has drawn itself, perhaps in a frame of that width."""
    probe = f"{{{PRELUDE} document.body.dataset.answer = JSON.stringify((() => {{ {script} }})()); {CLEAR}}}"
    copy = page.with_name("probed.html")
    copy.write_text(page.read_text("utf-8").replace("</body>", f"<script>{probe}</script></body>"), "utf-8")
    if width:  # a window cannot be as narrow as a phone
        relay = "Object.assign(document.body.dataset, this.contentDocument.body.dataset); this.remove()"
        (copy := page.with_name("frame.html")).write_text(
            f'<iframe src="probed.html" {width=} onload="{relay}"></iframe>'
        )
    flags = ["--allow-file-access-from-files", *["--blink-settings=preferredColorScheme=0"] * is_dark]
    command = [CHROMIUM, *FLAGS, *flags, f"--user-data-dir={page.with_name('browser')}", copy.as_uri() + address]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
    assert not re.findall(r".*CONSOLE.*", done.stderr)
    found = re.search(r'<body data-drawn="true" data-answer="([^"]*)"', done.stdout)
    assert found, done.stderr
    return json.loads(html.unescape(found[1]))
