"""What nbval cannot see: moved widgets, folded solutions, and the verdicts on readers' answers."""

import ast
import re
import tomllib
from pathlib import Path

import drive
import frames
import pytest
from contents import CHAPTERS

ANSWERS = tomllib.loads(Path(__file__).with_name("answers.toml").read_text(encoding="utf-8"))


def answered(source, answer):
    """A "Your turn" cell, with `answer` typed in."""
    cell = ast.parse(source)
    (blank,) = [line for line in cell.body if ast.unparse(line).startswith("answer = ")]
    blank.value = ast.parse(answer, mode="eval").body
    return ast.unparse(cell)


def try_your_turns(chapter, variables, capsys):
    cells = [source for source in chapter.sources("code") if re.match("# Your turn", source)]
    for source, (right, wrong) in zip(cells, ANSWERS.get(chapter.file, []), strict=True):
        for code, verdict in [
            (source, "Your turn"),
            (answered(source, right), "Right."),
            (answered(source, wrong), "Not yet."),
        ]:
            capsys.readouterr()
            exec(code, dict(variables))  # as a reader does, after Run All
            assert capsys.readouterr().out.startswith(verdict), code


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.file)
def test_solutions_answers_and_widgets(chapter, tmp_path, monkeypatch, capsys, tidy_folders):
    monkeypatch.chdir(tmp_path)
    variables, widgets = drive.run(chapter)
    assert len(widgets) == "\n".join(chapter.sources("code")).count("widgets.explore(")

    try_your_turns(chapter, variables, capsys)
    for number, code in enumerate(drive.solutions(chapter), start=1):
        # A reader may try any one solution alone, so each gets its own copy of the variables.
        exec(compile(code, f"{chapter.file}, solution {number}", "exec"), dict(variables))

    for explorer, first_picture in widgets:
        frames.grid(explorer)  # refuses a widget with more settings than the site can hold
        unchanged = drive.redraw(explorer, {}) == first_picture
        assert unchanged, f"a later cell overwrote an input of {explorer.picture.__name__}"
        pictures = {drive.redraw(explorer, setting) for setting in drive.extreme_settings(explorer)}
        assert len(pictures) > 1, f"{explorer.picture.__name__} ignores its controls"
    assert not list(tmp_path.iterdir()), "running a chapter must not write files"
