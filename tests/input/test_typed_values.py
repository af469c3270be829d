"""Keys and values as people type them: the same case, or a message with the place and the cure."""

import pytest
from samples.typed_cases import CLEAN, changed, loaded, refusal

import blocksim
from blocksim.errors import GeometryError


@pytest.mark.parametrize(
    "pairs",
    [
        ("[block]", "[BLOCK]", "width", "Width", "[[cavities]]", "[[Cavities]]", "count", "COUNT"),
        ('"iso6946"', '" ISO6946 "', '"clay"', '"Clay"', "\n", '\nUnits = "MM"\n'),
        ("0.7", '"0,7"'),
        ("0.7", '"0.7"'),
        ("0.7", '"０.７"', "iso6946", "ｉｓｏ６９４６"),
        ("0.7", '"0,700"'),
        ("0.7", "7e-1"),
        ("0.9", '"90 %"'),
        ("0.9", '["90%", "0,9"]'),
        ("[1, 2]", '[1.0, "2"]'),
    ],
)
def test_other_spellings_give_the_same_result(tmp_path, pairs):
    clean = blocksim.solve(loaded(tmp_path, CLEAN))
    assert blocksim.solve(loaded(tmp_path, changed(*pairs))).to_dict() == clean.to_dict()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.7", "0,7", "line 9: this has a decimal comma; write 0.7"),
        ("0.7", ".7", "line 9: write 0.7"),
        ("= 250", "= 250.", "line 4: write 250.0"),
        ("= 250", "= 1,250", "no thousands mark"),
        ("= 250", "= 250 mm", "line 4: write the number without its unit"),
        ("= 250", "= 2 * 125", "sums are not worked out"),
        ("= 250", "= 250;", "remove the mark"),
        ("= 250", "=", "give a value"),
        (" = 250", ": 250", "write key = value"),
        ("= 20", "= 20 °C", "without its unit"),
        ("0.9", "90 %", 'as in "90 %"'),
        ('"clay"', "clay", 'put text in quotes, as in "clay"'),
        ('"clay"', "“clay”", "straight quotes"),
        ('"clay"', '"clay', "line 6: the text has no closing quote"),
        ('"Two slots"', r'"C:\Users\me"', "backslash"),
        ("[10, 20, 240, 50]", "[10; 20; 240; 50]", "separate the items of a list with commas"),
        ("[10, 20, 240, 50]", "[10 20 240 50]", "separate the items of a list with commas"),
        ("[10, 20, 240, 50]", "(10, 20, 240, 50)", "square brackets"),
        ("[0, 50] }", "[0, 50], }", "comma before the }"),
        ("[air]", "// air\n[air]", "start a comment with #"),
        ("name", "```toml\nname", "line 1: remove the ``` lines"),
        ("[air]", "[block]", "line 11: this table is given twice"),
        ("[air]", "[materials.hohlblock groß]", '"quotes"'),
        ("thickness", "width", "line 5: this key is given twice"),
    ],
)
def test_what_is_not_toml_is_explained_with_its_line(tmp_path, old, new, message):
    assert message in refusal(tmp_path, changed(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "repeat",
            "emisivity = 0.5\nrepeat",
            "cavities[0].emisivity: unknown key. Did you mean 'emissivity'?",
        ),
        ("[block]", "[blok]", "blok: unknown key. Did you mean 'block'?"),
        ("conductivity", "lambda", "materials.clay.lambda: unknown key. Did you mean 'conduc"),
        ("width", 'units = "cm"\nwidth', "block.units: unknown key. It belongs at the top"),
        ("width", "conductivity = 1\nwidth", "It belongs in [materials.NAME]"),
        ("conductivity", "porosity = 0.3\nconductivity", 'It goes with model = "foam" or'),
        ("width = 250", "width = 250\nWIDTH = 240", "'width' is given twice"),
        ('"clay"', '"cley"', "block.material: material 'cley' is not defined. Did you mean 'clay'"),
        ("iso6946", "iso 6946", "air.model: 'iso 6946' is not known. Did you mean 'iso6946'?"),
        ("0.9", "90", "air.emissivity: is 90, but must be a fraction from 0 to 1; for 90 percent"),
        ("0.7", '"1,400"', "could be 1.400 or 1400"),
        ("= 250", '= "25 cm"', "block.width: must be a number without a unit"),
        ("= 250", "= true", "block.width: must be a number, not true or false"),
        ("width = 250", "", "block.width: is missing"),
        ("[[cavities]]", "[cavities]", "head each with [[cavities]]"),
        ("[10, 20,", "[10,5, 20,", "cavities[0].rectangle: takes 4 values"),
        ("[10, 20,", "[20,", "cavities[0].rectangle: has too few values"),
        ("[1, 2]", "[1, 2.5]", "cavities[0].repeat.count[1]: must be a whole number"),
        ("[1, 2]", "[1, 1_000_000_000]", "makes 1,000,000,000 shapes; the limit is 20,000"),
        ("name", "format = 2\nnew_key = 1\nname", "format: is 2, but this version"),
    ],
)
def test_a_fault_names_its_key_and_its_cure(tmp_path, old, new, message):
    found = refusal(tmp_path, changed(old, new))
    assert message in found
    assert "\n" not in found, "one slip is one fault"


@pytest.mark.parametrize("value", ["0", "-1", "nan", "inf", "-inf", '"nan"', "1e999", "9" * 400])
@pytest.mark.parametrize(
    ("old", "key"),
    [("250", "block.width"), ("120", "block.thickness"), ("0.7", "materials.clay.conductivity")],
)
def test_impossible_numbers(tmp_path, old, key, value):
    assert f"{key}: " in refusal(tmp_path, changed(old, value))


def test_no_block(tmp_path):
    assert "block: is missing; add a [block] table" in refusal(tmp_path, 'name = "x"')


def test_moisture_in_percent(tmp_path):
    wet = 'model = "iso10456"\ndry_conductivity = 0.7\nmoisture_coefficient = 10\nmoisture = '
    message = refusal(tmp_path, changed("conductivity = 0.7", wet + "5"))
    assert "materials.clay.moisture" in message and '"5 %"' in message
    case = loaded(tmp_path, changed("conductivity = 0.7", wet + '"5 %"'))
    assert case.materials["clay"].moisture == 0.05


def test_several_faults_are_told_at_once_but_not_hundreds(tmp_path):
    assert refusal(tmp_path, changed("250", "0", "0.9", "90")).count("\n") == 1
    many = CLEAN + "[[cavities]]\nrectangle = [1]\n" * 500
    assert refusal(tmp_path, many).count("\n") == 6


def test_a_misspelt_shipped_name():
    with pytest.raises(blocksim.InputError, match="Did you mean 'slots-b'"):
        blocksim.load("slot-b")


def test_a_fault_in_a_shape_keeps_its_place(tmp_path):
    bow_tie = "polygon = [[10, 10], [30, 30], [30, 10], [10, 30]]"
    with pytest.raises(GeometryError, match=r"block\.toml: cavities\[0\] crosses") as caught:
        loaded(tmp_path, changed("rectangle = [10, 20, 240, 50]", bow_tie))
    assert caught.value.places == ((20, 20),)
