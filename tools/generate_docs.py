"""Rewrite what the docs take from the program: commands, warnings, references, the plot."""

import re
import textwrap
from collections import Counter, defaultdict
from pathlib import Path

import click
from click.testing import CliRunner

from hydrofreq.cli import COMMANDS, cli
from hydrofreq.cli.accept import warning_codes
from hydrofreq.render.bibliography import works_by_standing

ROOT = Path(__file__).parent.parent
MEZCALA = str(ROOT / "data" / "mezcala.csv")

OPENING = """# Commands

Generated from `--help` by `python tools/generate_docs.py`. Options that several commands take alike
stand once, under [shared options](#shared-options) and [reading options](#reading-options).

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


def options_of(name):
    """Each is its flags and its help."""
    command = cli.get_command(None, name)
    context = click.Context(command)
    options = [option for option in command.params if isinstance(option, click.Option)]
    records = (option.get_help_record(context) for option in options)
    return [record for record in records if record and record[0] not in ("-h", "--help")]


def listed(options):
    formatter = click.HelpFormatter(width=80)
    with formatter.indentation():
        formatter.write_dl(options, col_max=24)
    return formatter.getvalue()


def flag_of(option):
    return re.search(r"--[\w-]+", option[0])[0]


def command_reference():
    options = {name: options_of(name) for name in COMMANDS}
    uses = Counter(option for some in options.values() for option in some)
    reading_help = output_of("fit", "--help").partition("\nReading the file")[2]
    reading = [option for option in options["fit"] if f"  {option[0]} " in reading_help]
    # Where a flag has several helps, only the commonest is shared.
    commonest = {flag_of(option): option for option in sorted(uses, key=uses.get)}
    shared = [one for one in commonest.values() if uses[one] >= 4 and one not in reading]

    sections = {"hydrofreq": output_of("--help")}
    first_in = dict.fromkeys(shared, "Shared options")
    for name, some in options.items():
        own, elsewhere = [], defaultdict(list)
        for option in some:
            if option in first_in:
                elsewhere[first_in[option]].append(flag_of(option))
            elif option not in reading:
                own.append(option)
                first_in[option] = f"As in {name}"
        notes = [f"{place}: {' '.join(flags)}" for place, flags in elsewhere.items()]
        if set(reading) & set(some):
            lacking = sorted(set(map(flag_of, reading)) - set(map(flag_of, some)))
            notes.append(f"Reading options: {'all but ' + ' '.join(lacking) if lacking else 'all'}")
        sections[name] = output_of(name, "--help").partition("\nOptions:")[0]
        if own:
            sections[name] += f"\nOptions:\n{listed(own)}"
        for note in notes:
            lines = textwrap.fill(note, 80, subsequent_indent="  ", break_on_hyphens=False)
            sections[name] += f"\n{lines}\n"
    sections["Shared options"] = listed(sorted(shared, key=flag_of))
    sections["Reading options"] = listed(reading)
    return OPENING + "".join(
        f"\n## {name}\n\n```text\n{text}```\n" for name, text in sections.items()
    )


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
    "flow_duration": "flow-duration",
    "mixed": "Mixed populations",
    "render": "Plots",
    "cli": "Plots",
}

STANDINGS = {
    "read": """# References

## Read in full

hydrofreq is built on these. Domínguez Esquivel is also our source for Phien (1987) and Rao (1980).
""",
    "checked": """## Checked, but not read

These are where the standard methods were first set out; the methods themselves are tested against
published figures and other programs. Each citation agrees with a public record of the work, which
in most cases was another project's list of references and not the publisher's page. A DOI is given
only where such a record shows it beside the work, and the links were not followed.
""",
    "unchecked": """## Not checked

No public record of these was found, and they were not read. Check one before you cite it.
""",
}


def reference_lists():
    def linked(work):
        return re.sub(r"doi:(\S+)", lambda doi: f"[{doi[0]}](<https://doi.org/{doi[1]}>)", work)

    return "\n".join(
        f"{STANDINGS[standing]}\n" + "".join(f"- {linked(work)}\n" for work in works.values())
        for standing, works in works_by_standing().items()
    )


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


def pages():
    """Those that come out the same with every version of Click."""
    return {
        "docs/reference/warnings.md": warning_tables(),
        "docs/methods/references.md": reference_lists(),
    }


if __name__ == "__main__":
    for name, text in (pages() | {"docs/reference/commands.md": command_reference()}).items():
        (ROOT / name).write_text(text, encoding="utf-8")
    output_of("fit", MEZCALA, "--plot", str(ROOT / "docs" / "mezcala.png"))
