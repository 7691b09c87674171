"""`python -m sbvc_conformance` is the `sbvc-conformance` command."""

from sbvc_conformance.cli import run

if __name__ == "__main__":
    run()
