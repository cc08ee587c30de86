"""Bring the gettext catalogues up to date with the source, or start one for a new language.

    python tools/catalogues.py        update every hydrofreq/locale/*.po
    python tools/catalogues.py pt     also start pt.po

Translations are kept. New sentences are added untranslated, and those that have gone are dropped.
"""

import ast
import json
import re
import sys
import textwrap
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "hydrofreq"
HEADER = (
    "Project-Id-Version: hydrofreq\nLanguage: {language}\nMIME-Version: 1.0\n"
    "Content-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n"
    "Plural-Forms: nplurals=2; plural=(n != 1);\n"
)
LISTED = 40
TEMPLATE_ARGUMENTS = {"say": slice(0, 1), "say_count": slice(1, 3)}


def message_calls():
    """Each call that makes a message: its file, its node and the nodes of its templates."""
    for path in sorted(PACKAGE.rglob("*.py")):
        calls = [
            node
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in TEMPLATE_ARGUMENTS
        ]
        for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
            templates = call.args[TEMPLATE_ARGUMENTS[call.func.id]]
            yield path.relative_to(PACKAGE).as_posix(), call, templates


@cache
def sentences():
    """Each English sentence, with its plural if it has one, and the first file that says it."""
    found = {}
    for file, _, templates in message_calls():
        forms = [ast.literal_eval(template) for template in templates]
        if len(forms) > len(found.get(forms[0], ((), ""))[0]):
            found[forms[0]] = forms, file
    return found


def field(keyword, text):
    pieces = re.findall(r".*\n|.+", text)
    options = {"drop_whitespace": False, "replace_whitespace": False, "break_on_hyphens": False}
    lines = [line for piece in pieces for line in textwrap.wrap(piece, 88, **options)]
    quoted = [json.dumps(line, ensure_ascii=False) for line in lines]
    return f"{keyword} " + "\n".join(quoted if len(quoted) == 1 else ['""', *quoted])


def write(language, translations):
    path = PACKAGE / "locale" / f"{language}.po"
    old = path.read_text(encoding="utf-8") if path.exists() else ""
    entries = [
        old.split("\n\n")[0].rstrip()
        or field("msgid", "") + "\n" + field("msgstr", HEADER.format(language=language))
    ]
    plural_forms = int(re.search(r"nplurals=(\d)", entries[0])[1])
    for english, (forms, file) in sentences().items():
        known = translations.get(english, [])
        lines = [f"#: {file}", field("msgid", english)]
        if len(forms) == 1:
            lines.append(field("msgstr", known[0] if known else ""))
        else:
            lines.append(field("msgid_plural", forms[1]))
            known = known if len(known) == plural_forms else [""] * plural_forms
            lines += [field(f"msgstr[{index}]", text) for index, text in enumerate(known)]
        entries.append("\n".join(lines))
    path.write_text("\n\n".join(entries) + "\n", encoding="utf-8")


if __name__ == "__main__":
    from hydrofreq.core.language import parse_po

    existing = {path.stem: path for path in (PACKAGE / "locale").glob("*.po")}
    for code in {*existing, *sys.argv[1:]}:
        kept = parse_po(existing[code].read_text(encoding="utf-8")) if code in existing else {}
        write(code, kept)
        lacking = [english for english in sentences() if english not in kept]
        print(f"{code}: {len(lacking)} sentences to translate", *lacking[:LISTED], sep="\n  ")
