"""sbvc validate"""

from argparse import ArgumentParser, Namespace

from sbvc import dispatch
from sbvc.audit.trace_forms import violation_fields
from sbvc.cli import arguments as shared
from sbvc.cli.reports import counted, to_json
from sbvc.cli.streams import explain, explaining
from sbvc.errors import StreamError, UnsupportedError
from sbvc.syntax.requirements import spec_file
from sbvc.video.files import input_name, open_input


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_stream_input(parser)
    shared.add_json(parser)


def run(arguments: Namespace) -> int:
    name, count, violations, unsupported = arguments.input, 0, [], None
    with open_input(name) as stream, explaining(name):
        validation = dispatch.validation(stream)
        try:
            for error in validation:
                count += 1
                if arguments.json:
                    violations.append(
                        violation_fields(error) | {"spec": spec_file(error.requirement)}
                    )
                else:
                    print(explain(error, name))
        except UnsupportedError as error:
            unsupported = str(error)
    if arguments.json:
        report = {
            "conforms": False if count else None if unsupported else True,
            "violations": violations,
            "unsupported": unsupported,
            "pictures": validation.pictures,
            "digests": validation.digests,
            "lacks_base": validation.lacks_base,
        }
        print(to_json(report))
    else:
        print(f"{input_name(name)}: {_verdict(validation, count, unsupported)}")
    if count:
        return StreamError.exit_status
    return UnsupportedError.exit_status if unsupported else 0


def _verdict(validation: dispatch.Violations, count: int, unsupported: str | None) -> str:
    verdict = f"does not conform: {counted(count, 'violation')}"
    if unsupported:
        return f"{verdict + '; ' if count else ''}not checked to its end: {unsupported}"
    if count:
        return verdict
    if validation.lacks_base:
        return "conforms as far as an enhancement layer shows alone; merge it to check its pictures"
    pictures, digests = (
        counted(validation.pictures, "picture"),
        counted(validation.digests, "digest"),
    )
    return f"conforms ({pictures}, {digests})"
