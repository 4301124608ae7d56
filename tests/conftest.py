import contextlib
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from jupyter_lab import lab, page  # noqa: F401 (fixtures)
from playwright.sync_api import sync_playwright


@pytest.fixture
def network_files():
    """A folder of published network files, with an expected.tsv. They are not ours to ship."""
    folder = os.environ.get("FDC_NETWORKS")
    if not folder:
        pytest.skip("set FDC_NETWORKS to a folder of published network files")
    return Path(folder)


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def tidy_folders(monkeypatch):
    """Delete a chapter's temporary folders, which would else warn in whichever test comes later."""
    make = tempfile.TemporaryDirectory
    with contextlib.ExitStack() as made:

        def remembered(*arguments, **keywords):
            made.enter_context(folder := make(*arguments, **keywords))
            return folder

        monkeypatch.setattr(tempfile, "TemporaryDirectory", remembered)
        yield
