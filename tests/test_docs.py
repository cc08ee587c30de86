"""Everything that the README, the docs, the help and the examples show is run."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import generate_docs
import pytest
import run_manual

from hydrofreq.cli import COMMANDS, cli
from hydrofreq.distributions.registry import FAMILIES

ROOT = Path(__file__).parent.parent
PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
}
HELP = {name: cli.get_command(None, name).help for name in COMMANDS}


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in ("data", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", run_manual.pages(), ids=lambda page: str(page.relative_to(ROOT)))
def test_what_is_shown_runs_and_gives_the_output_shown(page):
    assert run_manual.with_real_output(PAGES[page]) == PAGES[page], "run python tools/run_manual.py"


def test_a_wrong_output_or_status_is_noticed():
    page = "<!-- show 2 -->\n```console\n$ hydrofreq fit data/mezcala.csv\n...\nis 1234\n```"
    assert "is 4223 m3/s" in run_manual.with_real_output(page)
    with pytest.raises(AssertionError, match="absent"):
        run_manual.with_real_output("```sh\nhydrofreq fit absent.csv\n```")


def test_every_option_named_exists():
    flags = {
        flag
        for name in COMMANDS
        for option in cli.get_command(None, name).params
        for flag in option.opts
    }
    others = {"--help", "--version", "--flag", "--nworkers", "--nthreads"}
    for page in run_manual.pages():
        text = re.sub(r"`python\s[^`]*`", "", PAGES[page])
        assert set(re.findall(r"(?<![\w-])--[a-z][a-z0-9-]*", text)) - flags - others == set(), page


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_its_summary_and_an_example(name):
    assert HELP[name].splitlines()[0] == COMMANDS[name]
    assert f"hydrofreq {name} " in HELP[name]


def test_generated_pages_are_current():
    # Click's own wording and wrapping vary between its versions; the options and examples do not.
    for pattern in (run_manual.COMMAND, re.compile(r"(?<![\w-])--[a-z][\w-]*")):
        assert pattern.findall(generate_docs.command_reference()) == pattern.findall(
            PAGES[ROOT / "docs" / "reference" / "commands.md"]
        )
    for name, text in generate_docs.pages().items():
        assert text == PAGES[ROOT / name], "run python tools/generate_docs.py"


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!<?http)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / file).resolve() if file else page
            assert target.exists(), (page, file)
            if anchor:
                titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
                assert anchor in [
                    re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles
                ], (page, anchor)


def test_every_family_and_method_is_documented():
    lines = PAGES[ROOT / "docs" / "methods" / "single-fits.md"].splitlines()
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
    done = subprocess.run(script, env=os.environ | path, check=True, capture_output=True)
    assert done.stderr.count(b"is a short record") == done.stderr.count(b"error:") == 1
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
