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
    {"render"},
    {"analysis"},
    {"readers"},
    {"bivariate", "bulletin17c", "counts", "pooling"},
    {"intervals"},
    {"distributions"},
    {"numerics"},
    {"history", "years"},
    {"record"},
    {"arrays", "defaults", "digits", "errors"},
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
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imports_of(path):
            library, inner, *_ = [*name.split("."), ""]
            if library in ("click", "matplotlib", "jinja2"):
                assert part in ("cli", "render"), (path, name)
            if library == "hydrofreq" and inner not in (part, "__version__"):
                assert DEPTH[inner] > DEPTH[part], (path, name)


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy"}),
        (["fit", "data/mezcala.csv"], {"pandas", "scipy.stats", "scipy.optimize", "matplotlib"}),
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
