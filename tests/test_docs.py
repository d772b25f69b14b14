"""The manual's examples run, and its links lead somewhere."""

import re
import runpy
import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from core import Design, solve
from core.files.export import EXPORTS
from core.methods.registry import METHODS
from main import main
from tests.truths import null_design

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").glob("*.md"))


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)
    assert found
    return found


def run_python(page, folder):
    (folder / "example.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    return runpy.run_path(str(folder / "example.py"))


def test_the_scripting_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run_python("scripting.md", tmp_path)["bounded"].met
    assert (tmp_path / "result" / "report.pdf").exists()


def test_the_command_line_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("design.json").write_text(blocks("files.md", "json")[0], encoding="utf-8")
    for line in "".join(blocks("command-line.md", "sh")).splitlines():
        assert main(shlex.split(line)[1:]) == 0, line


def test_the_example_solver_needs_only_its_registry_line(tmp_path, monkeypatch):
    solver = run_python("architecture.md", tmp_path)["PROJECT"]
    monkeypatch.setitem(METHODS, "null", replace(METHODS["null"], solvers=(*METHODS["null"].solvers, solver)))
    result = solve(Design.from_dict(null_design()).changed({("method", "solver"): "project"}))
    assert result.stop_reason == "One projection"
    assert not result.met


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_links_and_pictures_exist(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_page_solver_and_export_is_listed():
    index, readme = ((ROOT / name).read_text(encoding="utf-8") for name in ("docs/index.md", "README.md"))
    assert [
        page.name for page in PAGES if page.name != "index.md" and not (page.name in index and page.name in readme)
    ] == []
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    names = [f"`{solver.name}`" for method in METHODS.values() for solver in method.solvers]
    assert [name for name in names + [each.file_name for each in EXPORTS.values()] if name not in manual] == []
