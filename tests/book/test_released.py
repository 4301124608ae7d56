"""The notebooks of the first release, which readers have copied, still run on this library.

To save time, only enough of them run to use every name and keyword that any of them takes from
the library. No picture is rendered, and chapter 17 surveys only ten real networks. With
FDC_ALL_RELEASED=1 every notebook runs in full.
"""

import ast
import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from contents import ROOT

from fdclib.networks import real_keys
from fdclib.widgets import Explorer

RELEASE = "097b974"
EVERYTHING = bool(os.environ.get("FDC_ALL_RELEASED"))
SPARED = {"02", "04", "05", "06", "08", "13"}


def git(*arguments):
    return subprocess.check_output(["git", *arguments], cwd=ROOT, encoding="utf-8")


def code_cells(file):
    cells = json.loads(git("show", f"{RELEASE}:{file}"))["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


try:
    FILES = git("ls-tree", "--name-only", RELEASE, "notebooks/").split()
except (OSError, subprocess.CalledProcessError):
    pytest.skip(f"needs git, and a history that has commit {RELEASE}", allow_module_level=True)

QUICK = [file for file in FILES if Path(file).name[:2] not in SPARED]


@pytest.mark.parametrize("file", FILES if EVERYTHING else QUICK)
def test_a_released_notebook_runs(file, tmp_path, monkeypatch, tidy_folders):
    monkeypatch.chdir(tmp_path)
    if not EVERYTHING:
        monkeypatch.setattr("fdclib.draw.show", lambda fig, alt: None)
        monkeypatch.setattr(Explorer, "show", lambda explorer: None)
    if not EVERYTHING and "17" in file:
        monkeypatch.setattr("fdclib.networks.real_keys", lambda name: real_keys(name)[:10])
    variables = {"__name__": "__main__"}
    for number, source in enumerate(code_cells(file), start=1):
        exec(compile(source, f"{file}, code cell {number}", "exec"), variables)


def test_the_quick_ones_use_all_that_the_others_use():
    public = git("grep", "-hE", r"^ *(def|class) |^    \w+:", RELEASE, "--", "fdclib/*.py")
    names = set(re.findall(r"^ *(?:def |class )?(\w+)", public, re.M))

    def uses(files):
        for node in (n for f in files for cell in code_cells(f) for n in ast.walk(ast.parse(cell))):
            if isinstance(node, ast.Attribute) and node.attr in names:
                yield node.attr
            called = getattr(getattr(node, "func", None), "attr", None)
            if called in names - {"explore"}:  # whose keywords are the chapter's own
                yield from (f"{called}({word.arg}=)" for word in node.keywords if word.arg)

    assert set(uses(QUICK)) == set(uses(FILES)) > {"solve", "solve(fixed=)", "certificate"}
