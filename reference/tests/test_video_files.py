import os
import sys
from pathlib import Path

import pytest

from sbvc.errors import InputError
from sbvc.video.files import Outputs, open_input, printable

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")


@pytest.fixture(autouse=True)
def old(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old.y4m").write_bytes(b"old")
    return Path("old.y4m")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def write(*names, inputs=(), then=None):
    with Outputs(inputs) as outputs:
        for name in names:
            outputs.open(name).write(b"new")
        if then is not None:
            raise then


def test_success_replaces_and_creates(old):
    write(old, "n" * 250)
    assert contents() == {"old.y4m": b"new", "n" * 250: b"new"}


@pytest.mark.parametrize("error", [InputError, KeyboardInterrupt])
def test_failure_leaves_everything_as_it_was(old, error):
    with pytest.raises(error):
        write(old, "other", then=error)
    assert contents() == {"old.y4m": b"old"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_one_full_disk_holds_back_every_output(old):
    with pytest.raises(OSError, match=r"No space.*/dev/full"):
        write(old, "/dev/full")
    assert contents() == {"old.y4m": b"old"}


@posix
def test_a_symlink_is_followed_and_permissions_are_kept(old):
    old.chmod(0o640)
    Path("link").symlink_to(old)
    write("link")
    assert Path("link").is_symlink()
    assert (old.read_bytes(), old.stat().st_mode & 0o777) == (b"new", 0o640)


@posix
def test_a_fifo_is_written_directly():
    os.mkfifo("fifo")
    reader = os.open("fifo", os.O_RDONLY | os.O_NONBLOCK)
    write("fifo")
    assert os.read(reader, 10) == b"new"
    os.close(reader)
    assert Path("fifo").is_fifo()


@posix
def test_a_descriptor_is_written_directly(old):
    with old.open("ab") as file:
        write(f"/dev/fd/{file.fileno()}")
    assert old.read_bytes() == b"oldnew"


@posix
def test_the_null_device_takes_any_number_of_outputs():
    write(os.devnull, os.devnull)
    assert Path(os.devnull).is_char_device()


@posix
@pytest.mark.parametrize("name", ["old.y4m", "./old.y4m", "soft", "hard"])
def test_an_output_may_not_be_an_input(old, name):
    Path("soft").symlink_to(old)
    Path("hard").hardlink_to(old)
    with pytest.raises(InputError, match=r"same file as the input old\.y4m"):
        write(name, inputs=[old])
    assert old.read_bytes() == b"old"


def test_redirected_standard_input_counts_as_an_input(old, monkeypatch):
    with old.open() as file:
        monkeypatch.setattr(sys, "stdin", file)
        with pytest.raises(InputError, match="same file"):
            write(old, inputs=["-"])


@pytest.mark.parametrize("names", [("a", "./a"), ("-", "-")])
def test_two_outputs_may_not_be_one_file(names):
    with pytest.raises(InputError, match="another output"):
        write(*names)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        (".", "directory"),
        ("new/", "directory"),
        ("no/a", "does not exist"),
        ("", "not a file name"),
    ],
)
def test_impossible_outputs(name, message):
    with pytest.raises(InputError, match=message):
        write(name)


@pytest.mark.parametrize(("name", "message"), [(".", "directory"), ("none", "none: cannot read")])
def test_impossible_inputs(name, message):
    with pytest.raises(InputError, match=message), open_input(name):
        pass


def test_incomplete_output_takes_a_free_name(old):
    for name, expected in [(old, "old.partial.y4m"), (old, "old.partial2.y4m"), ("new", "new")]:
        with Outputs() as outputs:
            file = outputs.open(name)
            file.write(b"part")
            assert outputs.spare_existing(file) == expected
        assert Path(expected).read_bytes() == b"part"
    assert old.read_bytes() == b"old"


def test_printable():
    assert printable("Köln \x1b[2J\n\udcff\u202e") == r"Köln \x1b[2J\n\xff\u202e"
