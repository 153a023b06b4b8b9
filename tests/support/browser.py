"""Headless Chromium, from the PATH or from ANYNASH_CHROMIUM."""

import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe

_NAMES = (os.environ.get("ANYNASH_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, _NAMES)), None)
needs_browser = pytest.mark.skipif(
    not CHROMIUM, reason="no Chromium was found for the page's tests"
)


def serious_findings(page):
    """From axe-core."""
    violations = Axe().run(page).response["violations"]
    serious = (one for one in violations if one["impact"] in ("serious", "critical"))
    return [(one["id"], [node["html"] for node in one["nodes"]][:3]) for one in serious]
