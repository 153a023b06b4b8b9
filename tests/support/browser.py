"""Headless Chromium, from the PATH or from ANYNASH_CHROMIUM."""

import os
import shutil

import pytest

_NAMES = (os.environ.get("ANYNASH_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, _NAMES)), None)
needs_browser = pytest.mark.skipif(
    not CHROMIUM, reason="no Chromium was found for the page's tests"
)
