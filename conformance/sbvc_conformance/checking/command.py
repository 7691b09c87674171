"""The command line of a program under test, with placeholders such as {input}."""

import os
import re
import shlex
import shutil
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from sbvc.errors import InputError

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
#: An argument that can only be meant as a placeholder; other braces may belong to a script.
_LONE_PLACEHOLDER = re.compile(r"(?:--?[\w-]+=)?\{(\w+)\}")
_SHELL_OPERATOR = re.compile(r"\|\|?|&&|;|\d?(?:<|>>?)(?:&\d|\{\w+\}|/dev/null)?")
_THROUGH_A_SHELL = """sh -c 'PROGRAM "$1" > "$2"' sh {input} {output}"""


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]

    def has(self, placeholder: str) -> bool:
        return any(f"{{{placeholder}}}" in word for word in self.words[1:])

    def filled(self, values: Mapping[str, object]) -> list[str]:
        """The arguments. Whatever a value holds, it stays within its own argument."""

        def value(match: re.Match[str]) -> str:
            return str(values.get(match[1], match[0]))

        return [self.words[0], *(_PLACEHOLDER.sub(value, word) for word in self.words[1:])]


def parse_command(text: str, optional: Collection[str]) -> Command:
    """Split `text` as a shell would, and find its program. It needs {input} and {output}."""
    try:
        words = shlex.split(text.replace("\\", "\\\\") if os.name == "nt" else text)
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {error}") from None
    known = ("input", "output", *optional)
    for word in words:
        if _SHELL_OPERATOR.fullmatch(word):
            raise InputError(
                f"the command runs without a shell, so {word!r} would be a plain argument: "
                f"write a script, or use {_THROUGH_A_SHELL}"
            )
        if (match := _LONE_PLACEHOLDER.fullmatch(word)) and match[1] not in known:
            choices = ", ".join(f"{{{name}}}" for name in known)
            raise InputError(f"the command has {{{match[1]}}}, which is none of {choices}")
    command = Command(tuple(words))
    if not (command.has("input") and command.has("output")):
        raise InputError("the command needs {input} and {output}, as in 'PROGRAM {input} {output}'")
    return Command((_program(words[0]), *words[1:]))


def _program(word: str) -> str:
    name = str(Path.home() / word[2:]) if word.startswith("~/") else word
    if found := shutil.which(name):
        return str(Path(found).absolute())
    if not os.path.lexists(name):
        reason = "there is no such program"
    elif os.access(name, os.X_OK) and Path(name).is_file():
        reason = f"it is not on the PATH; write ./{name}"
    else:
        reason = "it is not an executable file"
    raise InputError(f"cannot start {word!r}: {reason}")
