"""What people read can be translated, is translated, and suits the door that they came in by."""

import ast
import pickle
import re
import string
from pathlib import Path

import catalogues
import pytest

import hydrofreq
from hydrofreq.cli.accept import warning_codes
from hydrofreq.core import language
from hydrofreq.core.language import CATALOGUES, catalogue, languages, parse_po, speaking
from hydrofreq.core.messages import in_shell, joined, say, say_count

ROOT = Path(__file__).parent.parent
TREES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in (ROOT / "hydrofreq").rglob("*.py")
}
TRANSLATED = languages()[1:]
# Calls whose arguments, from this position on, are read by people.
SHOWN = {
    **dict.fromkeys(["InputError", "OptionError", "StationFault", "Heading", "Paragraph"], 0),
    **dict.fromkeys(["Notes", "Section", "set_xlabel", "set_ylabel", "set_title"], 0),
    **dict.fromkeys(["Notice", "FailedStation", "Omission", "Plot", "refuse", "tell"], 1),
}
UNTRANSLATABLE = {"hydrofreq/core/language.py"}


def calls():
    for file, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Call):
                yield file, getattr(node.func, "id", None) or getattr(node.func, "attr", ""), node


def bare_words(node):
    """English in a string or an f-string that no call stands round."""
    if isinstance(node, ast.Constant):
        return isinstance(node.value, str) and bool(
            re.search(r"[A-Za-z]{2,} [a-z]{2,}", node.value)
        )
    inside = ast.iter_child_nodes(node)
    return not isinstance(node, ast.Call | ast.Subscript) and any(map(bare_words, inside))


def slots(template):
    fields = {
        (name, spec, way) for _, name, spec, way in string.Formatter().parse(template) if name
    }
    return fields, sorted(re.findall(r"\[\[(\S+?)(?:\]\]| )", template))


def test_no_sentence_bypasses_the_catalogue():
    bypassing = [
        f"{file}:{call.lineno}"
        for file, name, call in calls()
        if name in SHOWN and file not in UNTRANSLATABLE
        if any(map(bare_words, call.args[SHOWN[name] :]))
    ]
    assert bypassing == []


def test_every_message_has_the_values_that_it_names():
    for file, call, templates in catalogues.message_calls():
        given = {keyword.arg for keyword in call.keywords} | {"count"}
        for template in templates:
            assert isinstance(template, ast.Constant), (file, call.lineno)
            named = {re.split(r"[.\[]", name)[0] for name, _, _ in slots(template.value)[0]}
            assert None in given or named <= given, (file, call.lineno)
        assert not any(bare_words(keyword.value) for keyword in call.keywords), (file, call.lineno)


def test_advice_marks_its_flags():
    for sentence, (_, file) in catalogues.sentences().items():
        assert not re.search(r"(?<![\w-])--[a-z]", re.sub(r"\[\[.*?\]\]", "", sentence)), file


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_message_is_translated(language):
    english, known = catalogues.sentences(), catalogue(language).forms
    assert sorted(english.keys() ^ known.keys()) == [], "run python tools/catalogues.py"
    for sentence, (forms, _) in english.items():
        assert (len(forms) > 1) == (len(known[sentence]) > 1), sentence
        fields, flags = slots(forms[-1])
        assert slots(known[sentence][-1]) == (fields, flags), sentence
        assert slots(known[sentence][0])[0] <= fields | slots(forms[0])[0], sentence


def test_spanish_is_there():
    assert (CATALOGUES / "es.po").is_file()


def test_po_files_are_read_as_gettext_reads_them():
    text = (
        'msgid ""\n"two "\n"lines"\nmsgstr "dos \\"líneas\\""\n\n'
        '#, fuzzy\nmsgid "unsure"\nmsgstr "dudoso"\n\n'
        'msgid "empty"\nmsgstr ""\n\n'
        'msgid "one"\nmsgid_plural "many"\nmsgstr[0] "uno"\nmsgstr[1] "varios"\n'
    )
    assert parse_po(text) == {"two lines": ['dos "líneas"'], "one": ["uno", "varios"]}


@pytest.fixture
def portuguese(tmp_path, monkeypatch):
    monkeypatch.setattr(language, "CATALOGUES", tmp_path)
    yield tmp_path / "pt.po"
    catalogue.cache_clear()
    language._known.cache_clear()


@pytest.mark.parametrize(
    "head",
    [
        '#, fuzzy\nmsgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=(n > 1);\\n"\n\n',
        'msgid   ""\r\nmsgstr  ""\r\n        "Plural-Forms: nplurals=2; plural=(n > 1);\\n"\r\n',
        '#, fuzzy\n#~ msgid "gone"\n#~ msgstr "ido"\n\n',
    ],
    ids=["fuzzy header", "indented, without blank lines", "no header"],
)
def test_a_catalogue_is_used_however_an_editor_lays_it_out(portuguese, head):
    portuguese.write_text(head + 'msgid   "flood"\nmsgstr  ""\n        "cheia"\n', newline="")
    with speaking("pt"):
        assert say("flood") == "cheia"


def test_a_broken_catalogue_is_refused_with_its_line(portuguese, run, data):
    portuguese.write_text('msgid "flood"\nmsgstr cheia\n')
    result = run("series", data / "mezcala.csv", "--lang", "pt")
    assert result.exit_code == 2
    assert "pt.po: line 2" in result.stderr


@pytest.mark.parametrize(
    ("typed", "in_python"),
    [
        ("--year-start 10", "`year_start=10`"),
        ("--dist gev", "`dist='gev'`"),
        ("-T 2,100", "`return_periods=[2,100]`"),
        ("--keep-larger", "`keep_larger`"),
    ],
)
def test_advice_names_keywords_in_python_and_flags_in_the_shell(typed, in_python):
    message = say(f"try [[{typed}]]")
    assert message == str(message) == f"try {in_python}"
    with in_shell():
        assert f"{joined([message])}" == f"try {typed}"


def test_a_name_is_never_taken_for_markup():
    name = "[[--dist]] {0} {x!r}"
    assert say("[[--seed]] at {name}", name=name) == f"`seed` at {name}"
    assert joined([name, name], "{") == name + "{" + name


def test_a_message_is_worded_where_it_arrives():
    sent = pickle.dumps(say_count(2, "{count} value", "{count} values"))
    with speaking("es_MX.UTF-8"):
        assert pickle.loads(sent) == "2 valores"
    assert pickle.loads(sent) == "2 values"


def test_the_language_changes_words_and_nothing_else(run, run_json, data, monkeypatch):
    file = data / "mezcala.csv"
    spanish = run("fit", file, "--lang", "es")
    assert "periodo de retorno de 100 años" in " ".join(spanish.stdout.split())
    assert spanish.stderr.startswith("aviso: ")
    assert run("--lang", "es", "fit", file).stdout == spanish.stdout
    assert run("fit", file, "--lang", "es", "--format", "csv").stdout == (
        run("fit", file, "--format", "csv").stdout
    )
    assert "no existe" in run("fit", "absent.csv", "--lang", "es").stderr.lower()
    assert run("fit", file, "--lang", "xx").exit_code == 2
    monkeypatch.setenv("HYDROFREQ_LANG", "es")
    assert run("fit", file).stdout == spanish.stdout
    assert "Return period" in run("fit", file, "--lang", "en").stdout
    assert "Gastos de diseño" in str(hydrofreq.fit(file))


def raised_codes():
    for file, name, call in calls():
        first = call.args[0] if call.args else None
        if name in ("Notice", "warning") and isinstance(first, ast.Constant) and len(call.args) > 1:
            yield first.value, file


def test_every_warning_code_has_a_meaning_and_a_test():
    listed = {code for codes in warning_codes().values() for code in codes}
    assert [found for found in raised_codes() if found[0] not in listed] == []
    tests = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("*.py"))
    assert sorted(code for code in listed if f'"{code}"' not in tests) == []


def test_a_warning_code_has_one_meaning():
    meanings = {pair for codes in warning_codes().values() for pair in codes.items()}
    codes = [code for code, _ in meanings]
    assert sorted({code for code in codes if codes.count(code) > 1}) == []
