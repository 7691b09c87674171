"""Results as JUnit XML."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sbvc.video.files import printable
from sbvc_conformance.checking.results import Result, Verdict

#: What did not run is an error too: JUnit's "skipped" would let a build succeed.
_ERRORS = (Verdict.CRASH, Verdict.TIMEOUT, Verdict.NOT_RUN)


def junit_bytes(results: Sequence[Result]) -> bytes:
    root = Element("testsuites", _totals("sbvc-conformance", results))
    for group in dict.fromkeys(result.group for result in results):
        members = [result for result in results if result.group == group]
        suite = SubElement(root, "testsuite", _totals(group, members))
        suite.extend([_case(result) for result in members])
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _totals(name: str, results: Sequence[Result]) -> dict[str, str]:
    tags = [_tag(result) for result in results]
    return {
        "name": name,
        "tests": str(len(results)),
        "failures": str(tags.count("failure")),
        "errors": str(tags.count("error")),
        "skipped": "0",
        "time": f"{sum(result.seconds for result in results):.3f}",
    }


def _tag(result: Result) -> str | None:
    if result.verdict is Verdict.PASS:
        return None
    return "error" if result.verdict in _ERRORS else "failure"


def _case(result: Result) -> Element:
    name = f"{result.name}.{result.layer}"
    case = Element("testcase", name=name, classname=result.group, time=f"{result.seconds:.3f}")
    if tag := _tag(result):
        problem = SubElement(case, tag, type=result.verdict.value, message=_text(result.detail))
        problem.text = _text("\n".join(filter(None, (result.detail, result.purpose, result.hint))))
        if result.log:
            SubElement(case, "system-err").text = _text(result.log)
    return case


def _text(text: str) -> str:
    """XML cannot hold most control characters, even as references."""
    return "\n".join(map(printable, text.splitlines()))
