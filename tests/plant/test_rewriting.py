"""Edits to a plant file change its values and nothing else."""

import copy
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from enficc.base.errors import InputError
from enficc.plant.rewriting import content_of, rewritten

TEXT = """\
# c1 Parque del Cañón
Name: "a # b"   # c2
cen_mw: 19,9    # c3
blank:          # c4
losses: {transmission_pct: 0.8,   # c5
         transformer_pct: 0.6}
series:
  site:         # c6
    files:
      # c7
      - a.csv   # c8

      - b.csv
    # c9
  secondary:
  - name: era5  # c10
    files: [c.csv, d.csv]
  - {name: merra, files: e.csv}  # c11
note: |
  two
  lines
unconfirmed:
  - albedo      # c12
  - losses
# c13"""
COMMENTS = [f"c{number}" for number in range(1, 14)]


def edited(change, data=None, name="plant.yaml"):
    data = data or TEXT.encode()
    content = content_of(data, name)
    change(content)
    return rewritten(data, name, content)


def test_a_new_value_changes_only_its_own_characters():
    assert edited(lambda content: content.update(cen_mw=25.5)).decode() == TEXT.replace("19,9", "25.5")


def test_a_new_list_goes_under_its_section_with_an_item_to_a_line():
    fault = {"sensor": "all", "reason": "hielo: sí"}
    text = edited(lambda content: content["series"]["site"].update(faults=[fault])).decode()
    assert text == TEXT.replace("b.csv\n", 'b.csv\n    faults:\n      - {sensor: all, reason: "hielo: sí"}\n')


def test_a_lone_section_becomes_the_first_of_a_list():
    def change(content):
        content["series"]["site"] = [content["series"]["site"], {"name": "north"}]

    assert (
        "    - files:\n        # c7\n        - a.csv   # c8\n\n        - b.csv\n    - {name: north}\n"
        in edited(change).decode()
    )


def test_what_is_removed_leaves_its_comments():
    assert edited(lambda content: content.pop("unconfirmed")).decode().endswith("  lines\n# c12\n# c13")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_encoding_and_the_line_ends_stay(encoding):
    text = TEXT.replace("\n", "\r\n")
    data = edited(lambda content: content["unconfirmed"].append("ihf"), text.encode(encoding))
    assert data == text.replace("- losses\r\n", "- losses\r\n  - ihf\r\n").encode(encoding)


def test_json_stays_json():
    data = edited(
        lambda content: content.update(ihf=0.1, accept=[{"code": "step"}]), b'{"name": "A", "ihf": 0.2}', "a.json"
    )
    assert data == b'{"name": "A", "ihf": 0.1, "accept": [{"code": "step"}]}'


def test_a_value_that_an_anchor_shares_is_refused_rather_than_changed_twice():
    with pytest.raises(InputError, match="anchor"):
        edited(lambda content: content["other"].update(tilt_deg=5), b"one: &same {tilt_deg: 1}\nother: *same\n")


def holders(node):
    if isinstance(node, dict | list):
        yield node
        for item in node.values() if isinstance(node, dict) else node:
            yield from holders(item)


WORDS = st.text(st.characters(exclude_categories=["Cs"]), max_size=8) | st.sampled_from(
    ["null", "a: b", "x #y", "010", "- "]
)
VALUES = WORDS | st.lists(WORDS, min_size=1, max_size=2) | st.fixed_dictionaries({"key": WORDS})


@pytest.mark.slow
@settings(max_examples=150)
@given(st.data())
def test_any_edit_says_what_was_asked_and_keeps_every_comment(data):
    content = content_of(TEXT.encode(), "plant.yaml")
    for _ in range(data.draw(st.integers(1, 2))):
        holder = data.draw(st.sampled_from(list(holders(content))))
        places = list(holder) if isinstance(holder, dict) else range(len(holder))
        place, action = data.draw(st.sampled_from(places)), data.draw(st.sampled_from(["set", "add", "remove"]))
        value = copy.deepcopy(data.draw(VALUES))
        if action == "set":
            holder[place] = value
        elif action == "remove" and len(holder) > 1:
            del holder[place]
        elif isinstance(holder, dict):
            holder["added"] = value
        else:
            holder.insert(place, value)
    written = rewritten(TEXT.encode(), "plant.yaml", content)
    assert content_of(written, "plant.yaml") == content
    assert set(re.findall(r"# (c\d+)", written.decode())) == set(COMMENTS)
