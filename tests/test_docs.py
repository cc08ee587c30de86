"""Everything that the README, the docs, the help and the examples show is run."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import generate_docs
import pytest

from hydrofreq.cli import COMMANDS, cli
from hydrofreq.distributions.registry import FAMILIES

ROOT = Path(__file__).parent.parent
PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
}
HELP = {name: cli.get_command(None, name).help for name in COMMANDS}
SHOWN = re.compile(r"^(?:\$ | +)hydrofreq (.+)$", re.MULTILINE)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in ("data", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "line", sorted({line for text in PAGES.values() for line in SHOWN.findall(text)})
)
def test_commands_shown_run(run, checkout, line):
    result = run(*shlex.split(line))
    assert result.exit_code == 0, result.stderr
    if "json" not in line and "--format" not in line:
        assert max(map(len, result.stdout.splitlines()), default=0) <= 80


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_its_summary_and_an_example(name):
    assert HELP[name].splitlines()[0] == COMMANDS[name]
    assert f"hydrofreq {name} " in HELP[name]


def test_generated_pages_are_current():
    # Click's own wording and wrapping vary between its versions; the options and examples do not.
    for pattern in (SHOWN, re.compile(r"^  (?:-\w, )?(--[\w-]+)", re.MULTILINE)):
        assert pattern.findall(generate_docs.command_reference()) == pattern.findall(
            PAGES[ROOT / "docs" / "commands.md"]
        )
    for name, text in generate_docs.pages().items():
        assert text == PAGES[ROOT / name], "run python tools/generate_docs.py"


def test_python_shown_runs(checkout, capsys):
    for text in PAGES.values():
        for code in re.findall(r"(?s)```python\n(.*?)```", text):
            exec(code, {})
    assert "short-record" in capsys.readouterr().out


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / file).resolve() if file else page
            assert target.exists(), (page, file)
            if anchor:
                titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
                assert anchor in [
                    re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles
                ], (page, anchor)


def test_every_family_and_method_is_documented():
    lines = PAGES[ROOT / "docs" / "methods.md"].splitlines()
    for name, family in FAMILIES.items():
        row = next(
            line for line in lines if line.startswith("| `") and f"`{name}`" in line.split("|")[1]
        )
        assert all(f"`{method}`" in row for method in family.estimators), name


@pytest.mark.parametrize(
    ("script", "words"), [("one_station", "is the average"), ("thesis_study", "Table 4.3")]
)
def test_example_scripts_run(script, words, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{script}.py"))
    assert words in capsys.readouterr().out


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_the_batch_script_goes_past_a_bad_station(checkout):
    (checkout / "bad.csv").write_text("1\n")
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    script = ["bash", "examples/batch.sh", "site", "data/mezcala.csv", "bad.csv"]
    subprocess.run(script, env=os.environ | path, check=True, capture_output=True)
    assert "bad,failed" in (checkout / "site" / "floods.csv").read_text()
    assert "mezcala" in (checkout / "site" / "index.html").read_text(encoding="utf-8")


def test_shell_completion():
    asked = {
        "_HYDROFREQ_COMPLETE": "bash_complete",
        "COMP_WORDS": "hydrofreq fit --dist gu",
        "COMP_CWORD": "3",
    }
    done = subprocess.run(
        [sys.executable, "-m", "hydrofreq"],
        env=os.environ | asked,
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.split() == ["plain,gumbel", "plain,gumbel-mixture"]
