"""The architecture's rules, and the manual's claims."""

import ast
import graphlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bathtub_core as bc
from bathtub_core.analysis.questions import Questions

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "bathtub_core"
# A layer may import only from those before it.
LAYERS = [
    "version",
    "text",
    "terminal",
    "shown",
    "work",
    "data",
    "reading",
    "models",
    "nonparametric",
    "findings",
    "fitting",
    "uncertainty",
    "decisions",
    "charts",
    "analysis",
    "notebook",
    "report",
    "learn",
    "ui",
    "cli",
]
FOR_DISPLAY = {("shown.py", "bathtub_core.notebook")}  # the only import of a later layer


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if (path.name, alias.name) not in FOR_DISPLAY)
        elif isinstance(node, ast.ImportFrom):
            inner = [f"bathtub_core.{alias.name}" for alias in node.names]
            yield from inner if node.module == "bathtub_core" else [node.module]


def blocks(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def test_imports_point_one_way_and_only_ui_knows_streamlit():
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for top, *inner in (name.split(".") for name in imports(path)):
            assert top != "streamlit" or layer == "ui", path
            assert top != "bathtub_core" or LAYERS.index(inner[0]) <= LAYERS.index(layer), path


def test_no_result_needs_a_later_layer():
    check = "import sys, bathtub_core.fitting as f, bathtub_core.data as d; "
    check += "r = f.compare(d.load_dataset('class_b'), ['weibull', 'lognormal'], stress={'temp_C': 'arrhenius'}); "
    check += "assert 'far outside' in r.at({'temp_C': 20})[0].message and r.recommendation; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", check], text=True).split()
    assert not {f"bathtub_core.{layer}" for layer in LAYERS[LAYERS.index("fitting") + 1 :]} & set(loaded)
    assert [path.name for path in PACKAGE.rglob("*.py") if "import_module" in path.read_text("utf-8")] == [
        "__init__.py"
    ]


def test_no_modules_import_one_another():
    names = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}
    graph = {name: set(imports(path)) & names.keys() for name, path in names.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(names)


def test_the_manual_lists_the_layers_in_order_and_each_has_its_tests():
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `(\w+)(?:/|\.py)` \|", manual, re.MULTILINE) == LAYERS[1:]
    assert [name for name in LAYERS if (PACKAGE / name).is_dir() and not (ROOT / "tests" / name).is_dir()] == []


def test_pages_hold_no_mathematics():
    assert not {name.split(".")[0] for page in (ROOT / "pages").glob("*.py") for name in imports(page)} & {
        "numpy",
        "scipy",
        "math",
    }


def test_the_library_stands_without_the_dashboard():
    check = "import sys, bathtub_core; bathtub_core.optimal_burn_in; "
    check += "print({'streamlit', 'plotly', 'pandas', 'scipy.stats'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "set()"


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_examples_run_and_print_what_they_say(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(blocks(page))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE) != []


def test_the_manuals_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], page.name


def test_the_source_is_within_its_budget():
    source = [ROOT / "app.py", *(ROOT / "pages").glob("*.py"), *PACKAGE.rglob("*")]
    assert sum(path.read_bytes().count(b"\n") for path in source if path.suffix in (".py", ".js", ".css")) < 26_000


def test_the_manual_names_everything():
    python, models = ((ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("python.md", "models.md"))
    assert [name for name in bc.__all__ if f"bc.{name}" not in python] == []
    assert [key for key in bc.MODELS if f"`{key}`" not in models] == []


def test_the_manual_names_every_input_of_a_report():
    guide = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")
    assert [name for name in vars(Questions()) if f"`{name}`" not in guide] == []


@pytest.mark.slow
def test_one_record_is_a_new_model(tmp_path):
    """Adds the manual's example to a copy of the package, and runs the registry's tests on it."""
    for name in ("bathtub_core", "pages", "tests", "docs"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("app.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    family = tmp_path / "bathtub_core/models/weibull_extensions.py"
    record = blocks("docs/architecture.md")[0].strip().rstrip(",")
    family.write_text(
        family.read_text(encoding="utf-8").replace("MODELS = (", f"MODELS = (\n{record},"), encoding="utf-8"
    )
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-k", "chen", "--ignore", "tests/browser"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    assert int(re.search(r"(\d+) passed", done.stdout)[1]) >= 12
