"""A file gives the same case however its editor saved it."""

import codecs

import pytest
from samples.typed_cases import CLEAN, changed, loaded, refusal

import blocksim
from blocksim.io.files.text import read_text

NAME = "Ziegel groß – кирпич 空心砖 טוב 🧱"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_in_any_form(tmp_path, encoding, mark, ending):
    text = changed("Two slots", NAME)
    case = loaded(tmp_path, (mark + text.replace("\n", ending)).encode(encoding))
    assert case.name == NAME
    assert case.to_dict() == loaded(tmp_path, text).to_dict()


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Größe für Außenwände"),
        ("cp1252", "Brique à alvéoles"),
        ("cp1252", "Ø 20 × 3, 1800 kg/m³"),
        ("cp1252", "Müller café año"),
        ("cp1250", "Pustak drążony"),
        ("cp1250", "Děrovaná cihla"),
        ("cp1251", "Пустотелый кирпич"),
        ("koi8_r", "Пустотелый кирпич"),
        ("cp1253", "Διάτρητο τούβλο"),
        ("cp932", "空洞ブロック"),
        ("gbk", "混凝土空心砌块"),
        ("cp949", "속빈 콘크리트 블록"),
        ("cp850", "Béton für"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_told(tmp_path, page, name):
    case = loaded(tmp_path, changed("Two slots", name).encode(page))
    assert case.name == name
    [warning] = blocksim.solve(case).warnings
    assert "code page was guessed" in warning and name in warning


def test_a_stray_byte_does_not_spoil_utf_8(tmp_path):
    case = loaded(tmp_path, b"# 20 \xb0C\n" + changed("Two slots", NAME).encode())
    assert case.name == NAME


def test_a_guess_that_touches_only_comments_is_not_worth_a_warning(tmp_path):
    case = loaded(tmp_path, ("# 20 °C, größer\n" + CLEAN).encode("cp1252"))
    assert case.to_dict() == loaded(tmp_path, CLEAN).to_dict()


def test_a_caller_that_collects_no_warnings_still_hears_of_a_guess(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes("Größe".encode("cp1252"))
    with pytest.warns(UnicodeWarning, match="cp1252"):
        assert read_text(path) == "Größe"
    assert read_text(path, encoding="cp1251") == "GrцЯe"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN + "\x1a",
        CLEAN + "\0\0\0",
        CLEAN.rstrip(),
        CLEAN.replace(" = ", "\u00a0=\u00a0"),
        CLEAN.replace(" = ", "\t=\t").replace("\n", "  \n"),
        CLEAN.replace("[air]", "\ufeff[air]\u200b"),
    ],
)
def test_invisible_characters_change_nothing(tmp_path, text):
    assert loaded(tmp_path, text).to_dict() == loaded(tmp_path, CLEAN).to_dict()


def test_a_typographic_minus_counts_outside_names_only(tmp_path):
    case = loaded(tmp_path, changed("= 20", "= −5", "Two slots", "A\u00a0–\u00a0B"))
    assert (case.inside.temperature, case.name) == (-5, "A\u00a0–\u00a0B")


def test_spaces_and_any_script_in_paths(tmp_path):
    folder = tmp_path / "my blocks (кирпич)"
    folder.mkdir()
    case = loaded(folder, changed('name = "Two slots"', ""), "große Ziegel.TOML")
    assert case.name == "große Ziegel"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"  \r\n# nothing yet\r\n", "is empty"),
        (codecs.BOM_UTF8, "is empty"),
        (CLEAN.encode("utf-16")[:-1], "cut off"),
        (b"PK\x03\x04 zipped", "office document"),
        (rb"{\rtf1 [block]}", "plain text"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_what_is_no_case_file_is_named(tmp_path, content, cause):
    assert cause in refusal(tmp_path, content)


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(blocksim.InputError, match=f"{tmp_path.name}: is a folder"):
        blocksim.load(tmp_path)


@pytest.mark.parametrize("present", ["blocks.toml", "block.toml.txt"])
def test_a_missing_file_gets_its_nearest_neighbour(tmp_path, present):
    (tmp_path / present).write_text(CLEAN)
    with pytest.raises(blocksim.InputError, match=f"no such file. Did you mean '{present}'"):
        blocksim.load(tmp_path / "block.toml")


@pytest.mark.parametrize("name", ["", "a\0b", "x" * 5000, None, 5])
def test_what_cannot_be_a_path(name):
    with pytest.raises(blocksim.InputError):
        blocksim.load(name)


def test_size_limit(tmp_path):
    path = tmp_path / "big.toml"
    path.write_bytes(b"#" * 1_000_001)
    assert len(read_text(path, 1_000_001)) == 1_000_001
    with pytest.raises(blocksim.InputError, match="limit of 1 MB"):
        read_text(path, 1_000_000)
