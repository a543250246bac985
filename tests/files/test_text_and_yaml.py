import pytest
from sites import ROOM

from pedca.errors import InputError
from pedca.files.documents import parse_yaml, read_document

TEXT = ROOM.replace("guests", "Gäste")
FORMS = {
    "bom": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 without a mark": TEXT.encode("utf-16-be"),
    "windows-1252": TEXT.encode("cp1252"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "tabs": TEXT.replace("  ", "\t").encode(),
    "wide tabs": TEXT.replace("    ", "\t").encode(),
    "trailing spaces and blank lines": TEXT.replace("\n", "  \n\n").encode(),
    "decomposed accents": TEXT.replace("ä", "a\u0308").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_reads_like_the_clean_one(form, tmp_path):
    (tmp_path / "my room.yaml").write_bytes(FORMS[form])
    assert read_document(tmp_path / "my room.yaml").data == parse_yaml(TEXT, "clean")[0]


def test_values_mean_what_they_look_like():
    assert parse_yaml("{no: off, 1: 010, a: 1e3, b: '5', c: null}", "")[0] == {
        "no": "off",
        "1": 10,
        "a": 1000.0,
        "b": "5",
        "c": None,
    }


def test_anchors_and_merges_work():
    assert parse_yaml("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}", "")[0]["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    "text",
    [
        "[" * 100_000,
        "a: &a [*a]",
        "a0: &a0 [1, 1]\n" + "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)),
    ],
    ids=["deep", "circular", "multiplying"],
)
def test_nesting_and_aliases_have_limits(text):
    with pytest.raises(InputError, match=r"big.yaml:\d+: .*(levels|depth)"):
        parse_yaml(text, "big.yaml")
