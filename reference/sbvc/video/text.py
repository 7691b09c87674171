"""Text files that users write, in whatever encoding their editor chose."""

import codecs
import re

from sbvc.errors import InputError
from sbvc.video.files import FileName, input_name, open_input


def read_at_most(name: FileName, limit: int, content: str) -> bytes:
    """The bytes of a file that should hold `content`, which takes no more than `limit`."""
    with open_input(name) as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise InputError(f"{input_name(name)}: over {limit} bytes is too long for {content}")
    return data


def text_lines(data: bytes) -> list[str]:
    """Decode UTF-8, UTF-16 or UTF-32, marked or not. Other 8-bit text counts as Windows-1252."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32", errors="replace")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", errors="replace")
    elif 0 in data[:2]:
        text = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", errors="replace")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    # Besides the byte-order mark, DOS's end-of-file mark is dropped.
    return re.split(r"\r*\n|\r", text.replace("\ufeff", "").rstrip("\x1a"))
