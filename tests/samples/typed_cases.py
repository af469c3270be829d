"""A small case file to vary, and the ways to read it."""

import pytest

import blocksim

CLEAN = """\
name = "Two slots"

[block]
width = 250
thickness = 120
material = "clay"

[materials.clay]
conductivity = 0.7

[air]
model = "iso6946"
emissivity = 0.9

[inside]
temperature = 20

[[cavities]]
rectangle = [10, 20, 240, 50]
repeat = { count = [1, 2], pitch = [0, 50] }
"""


def changed(*pairs):
    """The clean text, with each old piece replaced by the new one after it."""
    text = CLEAN
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def loaded(folder, content, name="block.toml"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return blocksim.load(path)


def refusal(folder, content):
    """The message with which the content is refused; it always names the file."""
    with pytest.raises(blocksim.InputError, match=r"block\.toml: ") as caught:
        loaded(folder, content)
    return str(caught.value)
