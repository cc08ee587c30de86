"""Rewrite what the docs take from the program: commands, warnings, references, sample."""

import re
from pathlib import Path

from click.testing import CliRunner

from hydrofreq.cli import COMMANDS, cli
from hydrofreq.cli.accept import warning_codes
from hydrofreq.render.bibliography import works

ROOT = Path(__file__).parent.parent
MEZCALA = str(ROOT / "data" / "mezcala.csv")
PERIODS = "10,100,1000"

OPENING = """# Command reference

Generated from `--help` by `python tools/generate_docs.py`.

For completion of commands and options, add the line for your shell to its start-up file:

```sh
eval "$(_HYDROFREQ_COMPLETE=bash_source hydrofreq)"    # bash
eval "$(_HYDROFREQ_COMPLETE=zsh_source hydrofreq)"     # zsh
_HYDROFREQ_COMPLETE=fish_source hydrofreq | source     # fish
```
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


WARNINGS = """# Warning codes

Every warning has a code, which programs can match: it is `code` in JSON and in Python, and stands
in the `warnings` column of CSV. A code keeps its meaning in every release and language, while its
message may be reworded. With `--strict`, any warning gives exit status 3, unless you have
reviewed it and name its code with `--accept CODE`. A command gives its own warnings, and also
those of reading the file.

Generated from the program by `python tools/generate_docs.py`.
"""
SOURCES = {
    "readers": "Reading a file",
    "core": "Historical floods",
    "fitting": "fit and region",
    "durations": "Several durations",
    "screening": "check",
    "render": "Plots",
    "cli": "Plots",
}

REFERENCES = """# References

hydrofreq is built on five sources, which were read in full: Castillo, Moreno and Puig-Pey;
Domínguez Esquivel; Escalante; Jiménez and Martínez; and Mirás. Domínguez Esquivel is also our
source for Phien (1987) and Rao (1980). The other works are where the standard methods were first
set out. They were not opened, so check a citation before you repeat it; the methods themselves are
[tested against published figures and other programs](validation.md).

"""


def warning_tables():
    tables = {title: {} for title in SOURCES.values()}
    for module, codes in warning_codes().items():
        part = module.replace("methods.", "").split(".")[1]
        tables.setdefault(SOURCES.get(part, part), {}).update(codes)
    return WARNINGS + "".join(
        f"\n## {title}\n\n| Code | Meaning |\n|---|---|\n"
        + "".join(f"| `{code}` | {escaped(codes[code])} |\n" for code in sorted(codes))
        for title, codes in tables.items()
        if codes
    )


def escaped(meaning):
    return re.sub(r"(?<![`\w])(--[a-z][\w-]*)", r"`\1`", meaning).replace("|", "\\|")


def with_sample(page, *options):
    sample = output_of("fit", MEZCALA, "-T", PERIODS, *options)
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.sub(
        rf"(?s)(\$ hydrofreq fit \S+ -T {PERIODS}[^\n]*\n).*?```",
        lambda match: f"{match[1]}{sample}```",
        text,
    )


def pages():
    """Those that come out the same with every version of Click."""
    return {
        "README.md": with_sample("README.md"),
        "README.es.md": with_sample("README.es.md", "--lang", "es"),
        "docs/warnings.md": warning_tables(),
        "docs/references.md": REFERENCES + "".join(f"- {work}\n" for work in works().values()),
    }


if __name__ == "__main__":
    for name, text in (pages() | {"docs/commands.md": command_reference()}).items():
        (ROOT / name).write_text(text, encoding="utf-8")
    output_of("fit", MEZCALA, "--plot", str(ROOT / "docs" / "mezcala.png"))
