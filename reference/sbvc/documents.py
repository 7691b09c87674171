"""Where the text of the standard is kept."""

from pathlib import Path


def spec_folder() -> Path:
    """Return the folder of the standard: inside an installed package, else of the checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "spec"
    return installed if installed.is_dir() else package.parents[1] / "spec"
