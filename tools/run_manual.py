"""Run the commands that the manual shows, and write their output back into it.

    python tools/run_manual.py [PAGE...]

A page's commands run in order, in one folder that holds the sample files. In a `console` block
each follows `$ `, and its output stands under it. In an `sh` or `text` block each is only run.
A command must end with status 0, or with that of a closing `# status 3`.

`<!-- show 2 3 -->` above a console block keeps those paragraphs of the output, and -1 is the
last. What goes to stderr is one more paragraph, which is shown only if it is named so.
"""

import contextlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

from click.testing import CliRunner

from hydrofreq.cli import cli

ROOT = Path(__file__).parent.parent
WIDTH = 80
BLOCK = re.compile(r"(?ms)^(?:<!-- show ([-\d ]+) -->\n)?```(\w+)\n(.*?)^```$")
COMMAND = re.compile(r"(?m)^(?:\$ |    )?((?:hydrofreq |.*bash examples/batch\.sh )(?:.*\\\n)*.*)$")


def pages():
    return [*sorted(ROOT.glob("README*.md")), *sorted(ROOT.glob("docs/**/*.md"))]


def run(line):
    """Its stdout and its stderr."""
    status = re.search(r"# status (\d+)$", line)
    program, *words = shlex.split(line.replace("\\\n", ""), comments=True)
    if program == "hydrofreq":
        done = CliRunner().invoke(cli, words, catch_exceptions=False)
        found = done.exit_code
    else:
        path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
        done = subprocess.run(
            ["bash", "-c", line], env=os.environ | path, capture_output=True, text=True, check=False
        )
        found = done.returncode
    assert found == (int(status[1]) if status else 0), (line, found, done.stderr)
    if "--format" not in words:
        # A command that is printed for pasting is never wrapped.
        prose = [row for row in done.stdout.splitlines() if not row.startswith("  hydrofreq ")]
        assert max(map(len, prose), default=0) <= WIDTH, line
    return done.stdout, done.stderr


def excerpt(stdout, stderr, numbers):
    if not numbers:
        return stdout
    paragraphs = stdout.strip("\n").split("\n\n") if stdout else []
    count = len(paragraphs)
    if stderr:
        paragraphs.append("\n".join(textwrap.fill(line, WIDTH) for line in stderr.splitlines()))
    text, previous = "", -1
    for index in (number - 1 if number > 0 else len(paragraphs) + number for number in numbers):
        if index > previous + 1:
            text += "...\n"
        elif text:
            text += "\n"
        text, previous = f"{text}{paragraphs[index]}\n", index
    return f"{text}...\n" if previous < count - 1 else text


def refreshed(block):
    numbers, language, body = block.groups()
    if language == "python":
        exec(body, {})
    elif language == "console":
        shown = [int(number) for number in (numbers or "").split()]
        lines = [match[1] for match in COMMAND.finditer(body) if match[0].startswith("$")]
        assert len(lines) == len(re.findall(r"(?m)^\$ ", body)), body
        output = "".join(f"$ {line}\n{excerpt(*run(line), shown)}" for line in lines)
        return f"{block[0][: block.start(3) - block.start()]}{output}```"
    else:
        for line in COMMAND.findall(body):
            run(line)
    return block[0]


def with_real_output(text):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for samples in ("data", "examples"):
            shutil.copytree(ROOT / samples, samples)
        return BLOCK.sub(refreshed, text)


if __name__ == "__main__":
    for page in [Path(name) for name in sys.argv[1:]] or pages():
        page.write_text(with_real_output(page.read_text(encoding="utf-8")), encoding="utf-8")
