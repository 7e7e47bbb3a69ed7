"""Every word for users is in the catalogues, in both languages, with the fields that the code gives it."""

import ast
import re
import string
from functools import cache

import pytest

from enficc.base.catalogues import LANGUAGES, entries_of, templates_of
from tests.support import ROOT

SOURCE = ROOT / "src" / "enficc"
PUBLIC_MODULES = ("api.py", "stages.py", "tasks.py")
ROOMS = sorted(path.name for path in SOURCE.iterdir() if (path / "__init__.py").exists() or path.name in PUBLIC_MODULES)
# What takes a key, and at which place among its arguments. A key given to one of the first is a code.
CODED = dict.fromkeys(["note", "warning", "rejection", "doubt", "InputError"], 0) | {"RowError": 2}
PLAIN = {"msg": 0, "tr": 0}
PROSE = re.compile(
    r"(?i)(^|\s)(the|is|are|was|has|have|of|to|and|or|not|no|with|for|from|in|on|by|it|its|must|a|an)\s+\S"
    r"|[a-z]{3}\s(the|is|are|has|of|to|and|or|not|with|for|from|in|on|by|it)\b"
)
HEADING = re.compile(r"^\W*[A-Z][a-z]+( [a-z]+)+\W*$")
# Only a developer meets these.
FOR_DEVELOPERS = {"AttributeError", "RuntimeError", "AssertionError", "NotImplementedError"}
EXEMPT = "# not a message"


def fields_of(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


@cache
def modules(room=""):
    paths = [SOURCE / room] if room.endswith(".py") else sorted((SOURCE / room).rglob("*.py"))
    texts = {path.relative_to(SOURCE).as_posix(): path.read_text(encoding="utf-8") for path in paths}
    return [(name, text.splitlines(), ast.parse(text)) for name, text in texts.items()]


@cache
def key_takers():
    takers = dict(CODED)
    for _ in range(3):
        for node in (node for _, _, tree in modules() for node in ast.walk(tree) if isinstance(node, ast.ClassDef)):
            if inherited := [takers[base.id] for base in node.bases if getattr(base, "id", None) in takers]:
                takers.setdefault(node.name, inherited[0])
    return takers | PLAIN


def called(node):
    return getattr(node.func, "id", None) or getattr(node.func, "attr", None)


def literals(node):
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def uses(room=""):
    """(place, function, key, the fields given or None if they are spread from a mapping)."""
    for name, _, tree in modules(room):
        for node in ast.walk(tree):
            place = key_takers().get(getattr(getattr(node, "func", None), "id", None))
            if place is not None and len(node.args) > place:
                given = {keyword.arg for keyword in node.keywords}
                for key in literals(node.args[place]):
                    yield f"{name}:{node.lineno}", node.func.id, key, None if None in given else given


def test_both_languages_have_every_key_once_and_with_the_same_fields():
    fields = {}
    for language in LANGUAGES:
        keys = [entry.msgid for entry in entries_of(language)]
        assert sorted(key for key in set(keys) if keys.count(key) > 1) == []
        assert [key for key, forms in templates_of(language).items() if not all(forms)] == []
        fields[language] = {key: fields_of(" ".join(forms)) for key, forms in templates_of(language).items()}
    assert fields["es"] == fields["en"]


@pytest.mark.parametrize("room", ROOMS)
def test_each_key_in_the_code_has_words_and_is_given_their_fields(room):
    english = templates_of("en")
    assert [(place, key) for place, _, key, _ in uses(room) if key not in english] == []
    assert [
        (place, key)
        for place, _, key, given in uses(room)
        if given is not None and not fields_of(" ".join(english[key])) <= given
    ] == []


@pytest.mark.parametrize("room", ROOMS)
def test_each_code_has_its_meaning_and_cure(room):
    explained = {entry.msgid.partition(".")[0] for entry in entries_of("en") if "Cure:" in entry.comment}
    assert {key.partition(".")[0] for _, taker, key, _ in uses(room) if taker not in PLAIN} - explained == set()


def test_no_entry_is_left_unused():
    text = "\n".join(path.read_text(encoding="utf-8") for path in SOURCE.rglob("*") if path.suffix in (".py", ".j2"))
    whole = set(re.findall(r"""["']([\w.-]+)["']""", text))
    # The start of a key whose end is a value: f"term.{name}", or "term." ~ name in a template.
    starts = tuple(re.findall(r"""["'](\w[\w.-]*[._])(?:\{|["'] ~)""", text))
    assert [key for key in templates_of("en") if key not in whole and not key.startswith(starts)] == []


def sentences_in(lines, node):
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return  # A docstring.
    if isinstance(node, ast.Call) and called(node) in FOR_DEVELOPERS:
        return
    if isinstance(node, ast.stmt | ast.expr) and EXEMPT in lines[node.lineno - 1]:
        return
    if isinstance(node, ast.JoinedStr):
        text = "".join(part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
    else:
        text = "".join(literals(node)) if isinstance(node, ast.Constant) else ""
    if PROSE.search(text) or HEADING.match(text):
        yield node.lineno, text
        return
    for child in ast.iter_child_nodes(node):
        yield from sentences_in(lines, child)


# The descriptions of columns are documentation, as docstrings are.
@pytest.mark.parametrize("room", [room for room in ROOMS if room != "schemas"])
def test_no_sentence_is_built_outside_the_catalogues(room):
    assert [(name, *found) for name, lines, tree in modules(room) for found in sentences_in(lines, tree)] == []


@pytest.mark.parametrize(
    "code", ['say(f"{count} of {total} plants")', 'raise InputError("The file is empty.")', 'header = "Valid hours"']
)
def test_the_search_for_sentences_finds_one(code):
    assert len(list(sentences_in([code], ast.parse(code)))) == 1
