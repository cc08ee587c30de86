"""Rewrite what the docs take from the program: the command reference, and the README's sample."""

import re
from pathlib import Path

from click.testing import CliRunner

from hydrofreq.cli import COMMANDS, cli

ROOT = Path(__file__).parent.parent
MEZCALA = str(ROOT / "data" / "mezcala.csv")
PERIODS = "10,100,1000"

OPENING = """# Command reference

Generated from `--help` by `python docs/generate.py`.

For completion of commands and options, add the line for your shell to its start-up file:

| Shell | Line |
|---|---|
| bash | `eval "$(_HYDROFREQ_COMPLETE=bash_source hydrofreq)"` |
| zsh | `eval "$(_HYDROFREQ_COMPLETE=zsh_source hydrofreq)"` |
| fish | `_HYDROFREQ_COMPLETE=fish_source hydrofreq \\| source` |
"""


def output_of(*words):
    result = CliRunner().invoke(cli, words, terminal_width=80, catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def command_reference():
    """The options for reading files are alike in every command, and are printed once."""
    pages = {"hydrofreq": output_of("--help")} | {
        name: output_of(name, "--help") for name in COMMANDS
    }
    reading = pages["fit"][pages["fit"].index("\nReading the file") :]
    pages = {
        name: text.replace(reading, "\nReading the file: see the end of this page.\n")
        for name, text in pages.items()
    }
    pages["Options for reading files"] = reading.lstrip()
    return OPENING + "".join(f"\n## {name}\n\n```text\n{text}```\n" for name, text in pages.items())


def readme():
    sample = output_of("fit", MEZCALA, "-T", PERIODS)
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    return re.sub(
        rf"(?s)(\$ hydrofreq fit \S+ -T {PERIODS}\n).*?```", lambda m: f"{m[1]}{sample}```", text
    )


if __name__ == "__main__":
    (ROOT / "docs" / "commands.md").write_text(command_reference(), encoding="utf-8")
    (ROOT / "README.md").write_text(readme(), encoding="utf-8")
    output_of("fit", MEZCALA, "--plot", str(ROOT / "docs" / "mezcala.png"))
