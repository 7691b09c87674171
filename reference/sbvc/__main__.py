"""`python -m sbvc` is the `sbvc` command."""

from sbvc.cli.main import run

if __name__ == "__main__":
    run()
