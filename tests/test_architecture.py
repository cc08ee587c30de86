"""Imports run one way, and heavy libraries load only where they are needed."""

import ast
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter
from inspect import isabstract
from pathlib import Path

import pytest

import hydrofreq
from hydrofreq.cli import COMMANDS
from hydrofreq.presentation.view import view_of

PACKAGE = Path(__file__).parent.parent / "hydrofreq"
LAYERS = [
    {"__main__", "__init__"},
    {"cli", "api"},
    {"report"},
    {"methods"},
    {"presentation"},
    {"render"},
    {"fitting"},
    {"readers"},
    {"posterior"},
    {"intervals"},
    {"distributions"},
    {"numerics"},
    {"core"},
]
DEPTH = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way():
    for path in PACKAGE.rglob("*.py"):
        place = path.relative_to(PACKAGE)
        part = place.parts[0].removesuffix(".py")
        for name in imports_of(path):
            library, inner, *_ = [*name.split("."), ""]
            if library == "click":
                assert part == "cli", (path, name)
            if library in ("rich", "jinja2", "docx", "xlsxwriter"):
                assert part == "render", (path, name)
            if library == "hydrofreq" and inner not in (part, "", "__version__"):
                assert DEPTH[inner] > DEPTH[part], (path, name)


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


MODULES = {module_name(path): path for path in PACKAGE.rglob("*.py")}


@cache
def modules_imported_by(module):
    """Ours, with those imported inside functions or only for type checkers."""
    found = set()
    for name in imports_of(MODULES[module]):
        while name and name not in MODULES:
            name = name.rpartition(".")[0]
        found.add(name)
    return found - {"", module}


def method_of(module):
    """The folder under methods/, if it is in one."""
    parts = MODULES[module].relative_to(PACKAGE).parts
    return parts[1] if parts[0] == "methods" and len(parts) > 2 else None


def test_there_is_no_import_circle():
    TopologicalSorter({module: modules_imported_by(module) for module in MODULES}).prepare()


def test_a_method_imports_another_only_to_run_it_whole():
    between = [
        (module, other)
        for module in filter(method_of, MODULES)
        for other in modules_imported_by(module)
        if method_of(other) not in (None, method_of(module))
    ]
    whole = ("analysis", "result", "settings")
    assert [pair for pair in between if pair[1].rpartition(".")[2] not in whole] == []
    assert len(between) <= 25, between


def test_no_result_or_analysis_imports_a_view():
    def reached(module, seen):
        for other in modules_imported_by(module) - seen:
            # The base class finds a view by its name, when it is asked to show itself.
            if other != "hydrofreq.methods.result":
                seen.add(other)
                reached(other, seen)
        return seen

    for module in filter(method_of, MODULES):
        if module.endswith(("result", "analysis")):
            shown = [
                other
                for other in reached(module, set())
                if other.endswith(("view", "plots")) or other.startswith("hydrofreq.presentation")
            ]
            assert shown == [], module


def test_every_result_has_a_view():
    for name in hydrofreq.__all__:
        kind = getattr(hydrofreq, name)
        if isinstance(kind, type) and issubclass(kind, hydrofreq.Result) and not isabstract(kind):
            assert view_of(object.__new__(kind)).command in COMMANDS


@pytest.mark.parametrize(
    "method", sorted(path.parent.name for path in PACKAGE.glob("methods/*/__init__.py"))
)
def test_every_method_has_the_same_parts(method):
    parts = {path.stem for path in (PACKAGE / "methods" / method).iterdir()}
    assert "view" in parts
    assert method == "series" or {"analysis", "result"} <= parts


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy"}),
        (
            ["fit", "data/mezcala.csv"],
            {"pandas", "scipy.stats", "scipy.optimize", "matplotlib", "rich"},
        ),
    ],
)
def test_start_up_is_light(arguments, unwanted):
    script = (
        f"import sys; from hydrofreq.cli import cli; cli({arguments}, standalone_mode=False); "
        "print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=PACKAGE.parent,
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = set(done.stdout.split())
    assert "click" in loaded
    assert not loaded & unwanted


def test_every_public_name_loads_and_is_documented():
    manual = (PACKAGE.parent / "docs" / "reference" / "python.md").read_text(encoding="utf-8")
    for name in hydrofreq.__all__:
        assert getattr(hydrofreq, name).__doc__
        assert f"`{name}" in manual
