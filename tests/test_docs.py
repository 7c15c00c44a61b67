"""The manual against the product."""

import re
import runpy
from pathlib import Path

import pytest

import marigrid

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_reference_is_current():
    script = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run docs/make_reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_anchors_and_the_files_that_commands_name_exist():
    texts = {page: page.read_text(encoding="utf-8") for page in PAGES}
    anchors = {
        page: {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in re.findall(r"\n#+ (.*)", text)}
        for page, text in texts.items()
    }
    for page, text in texts.items():
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", text):
            assert anchor in anchors[page.parent / target if target else page], page.name
        for path in re.findall(r"\b(?:tests|benchmarks|packaging)/[\w/]+\.py", text):
            assert (ROOT / path).exists(), page.name


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_project_file_in_the_manual_runs(tmp_path):
    (tmp_path / "office.toml").write_text(blocks("file-format.md", "toml")[0], encoding="utf-8")
    assert len(marigrid.run_study(marigrid.load(tmp_path / "office.toml"), "roof-size").table) == 7


def test_the_python_in_the_manual_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for code in blocks("command-line.md", "python") + blocks("file-format.md", "python"):
        exec(code, {})
    assert capsys.readouterr().out.endswith(" kg/h\n")


def test_the_kind_in_the_manual_lowers():
    module = {
        "__name__": "marigrid.engine.components.electrical.hydro",
        "__package__": "marigrid.engine.components.electrical",
    }
    exec(blocks("architecture.md", "python")[0], module)
    ship = marigrid.load("training-ship")
    project = marigrid.Project(components={"ac": ship.components["switchboard"], "dam": module["Hydro"](bus="ac")})
    assert marigrid.simulate(project).components["dam"]["energy_kwh"] == pytest.approx(9.80665 * 8 * 8760)
