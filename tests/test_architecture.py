"""Imports run one way, and heavy libraries load only where they are needed."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import hydrofreq

PACKAGE = Path(__file__).parent.parent / "hydrofreq"
LAYERS = [
    {"__main__", "__init__"},
    {"cli", "api"},
    {"report"},
    {"methods"},
    {"fitting"},
    {"render"},
    {"readers"},
    {"posterior"},
    {"intervals"},
    {"distributions"},
    {"numerics"},
    {"core"},
]
# Every result can write a report, and reports are assembled from results.
UPWARDS = {("methods/result.py", "report")}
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
                assert DEPTH[inner] > DEPTH[part] or (place.as_posix(), inner) in UPWARDS, (
                    path,
                    name,
                )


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
    manual = (PACKAGE.parent / "docs" / "python.md").read_text(encoding="utf-8")
    for name in hydrofreq.__all__:
        assert getattr(hydrofreq, name).__doc__
        assert f"`{name}" in manual
