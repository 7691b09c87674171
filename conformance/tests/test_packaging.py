"""The vectors and the specification travel with the packages."""

import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]


def build(hook, source, destination):
    script = f"import sys, hatchling.build as backend; print(backend.{hook}(sys.argv[1]))"
    command = [sys.executable, "-c", script, destination]
    return destination / subprocess.check_output(command, cwd=source, text=True).strip()


def test_a_wheel_built_from_the_sdist_holds_them(tmp_path):
    with tarfile.open(build("build_sdist", ROOT, tmp_path)) as sdist:
        sdist.extraction_filter = getattr(tarfile, "data_filter", None)
        sdist.extractall(tmp_path / "source")
    with zipfile.ZipFile(build("build_wheel", *(tmp_path / "source").iterdir(), tmp_path)) as wheel:
        wheel.extractall(tmp_path / "site")
    for folder, home in (("vectors", "sbvc_conformance/vectors"), ("spec", "sbvc/spec")):
        found, expected = (
            {path.relative_to(top) for path in top.rglob("*")}
            for top in (tmp_path / "site" / home, ROOT / folder)
        )
        assert found == expected
    script = "from sbvc_conformance.manifest import load; print(load().folder)"
    used = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path / "site", text=True)
    assert Path(used.strip()).samefile(tmp_path / "site/sbvc_conformance/vectors")


def test_an_editable_install_copies_nothing(tmp_path):
    with zipfile.ZipFile(build("build_editable", ROOT, tmp_path)) as wheel:
        assert [Path(name).suffix for name in wheel.namelist() if ".dist-info" not in name] == [
            ".pth"
        ]
