"""Fixtures for what lies outside the project, and for running the command."""

import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

from sbvc.cli.main import main


def pytest_configure(config):
    config.addinivalue_line("markers", "equation(*ids): the source equations that a test checks")


@pytest.fixture(scope="session")
def shared():
    """The folder of clips and sources beside the checkout."""
    folder = Path(__file__).resolve().parents[3] / "shared"
    if not (folder / "clips").is_dir():
        pytest.skip("needs other people's clips in ../shared, which are not part of the project")
    return folder


@pytest.fixture(scope="session")
def ffmpeg():
    """A function that runs ffmpeg with the given arguments and returns the finished process."""
    path = shutil.which("ffmpeg")
    if path is None:
        pytest.skip("needs ffmpeg as an independent witness")

    def run(*arguments):
        command = [path, "-nostdin", "-hide_banner", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, check=True)

    return run


@pytest.fixture
def cli(capsysbinary, tmp_path, monkeypatch):
    """A function that runs `sbvc` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsysbinary.readouterr()
        return SimpleNamespace(
            status=status, data=out, out=out.decode(errors="replace"), err=err.decode()
        )

    return run
