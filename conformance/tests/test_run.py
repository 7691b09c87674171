"""`run`, against decoders that go wrong in each way."""

import json
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

from sbvc_conformance.cli import COMMANDS
from small_set import SBVC, decoder, files, kit, write_set

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the decoders are shell scripts")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_set(tmp_path / "the set")


@pytest.fixture
def run(folder, capfd):
    def run(body, *options, layers=False):
        command = decoder(folder, body, layers=layers)
        return kit(capfd, "run", "--vectors", folder, "--decoder", command, *options)

    return run


@pytest.fixture
def results(run):
    def results(body, *options):
        status, out, _ = run(body, "--json", *options)
        report = json.loads(out)
        passed = all(result["verdict"] == "pass" for result in report["results"])
        assert (status, report["passed"]) == ((0, True) if passed else (1, False))
        return {result["name"]: result for result in report["results"]}

    return results


def spoil(offset):
    return (
        'cp "$set/$n.$layer.yuv" "$out"; '
        f'printf "\\0\\377" | dd of="$out" bs=1 seek={offset} conv=notrunc 2>/dev/null; exit'
    )


def eventually(condition):
    for _ in range(1000):
        if condition():
            return True
        time.sleep(0.02)
    return False


def has_ended(pid_file):
    stat = Path("/proc", pid_file.read_text().strip(), "stat")
    try:
        return ") Z " in stat.read_text()
    except OSError:
        return True


@pytest.mark.parametrize("command", COMMANDS)
def test_help(capfd, command):
    status, out, _ = kit(capfd, command, "--help")
    assert (status, out.split()[:3]) == (0, ["usage:", "sbvc-conformance", command])


def test_the_reference_passes(folder, capfd):
    command = f"{SBVC} decode {{input}} -o {{output}} --layer {{layer}}"
    status, out, _ = kit(capfd, "run", "--vectors", folder, "--decoder", command)
    assert (status, out.splitlines()[-1]) == (0, "PASSED: 5 of 5 passed")


def test_without_a_layer_only_the_full_output_is_checked(run):
    status, out, _ = run("")
    assert status == 0
    assert "only the full output was checked\n2 checks of the set left out\nPASSED: 3 of 3" in out


def test_a_wrong_base_layer_fails_alone(run):
    status, out, _ = run(f"if [ $layer = base ]; then {spoil(0)}; fi", layers=True)
    assert status == 1
    assert out.splitlines()[1].split() == ["plain", "subband.tools", "wrong-output", "pass"]


@pytest.mark.parametrize(
    ("body", "verdict", "detail"),
    [
        (spoil(400), "wrong-output", "picture 1 of 3 is the first wrong one"),
        ('head -c 768 "$set/$n.full.yuv" > "$out"; exit', "wrong-output", "2 of 3 is missing"),
        ('(cat "$set/$n.full.yuv"; echo) > "$out"; exit', "wrong-output", "more follows"),
        ('exec yes > "$out"', "wrong-output", "wrote more than"),
        ("exit 0", "no-output", "missing or empty"),
        (': > "$out"; exit', "no-output", "missing or empty"),
        ('mkfifo "$out"; exit', "no-output", "missing or empty"),
        ('cp "$set/$n.full.yuv" "$out"; exit 1', "refused", "exit status 1"),
        ('cp "$set/$n.full.yuv" "$out"; kill -KILL $$', "crash", "signal 9"),
    ],
)
def test_verdicts_on_a_valid_stream(results, body, verdict, detail):
    result = results(body, "--name", "plain")["plain"]
    assert result["verdict"] == verdict
    assert detail in result["detail"]


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        ("exit 1", "pass"),
        ("exit 255", "pass"),
        ('echo part > "$out"; exit 3', "pass"),
        ("exit 0", "accepted-invalid"),
        ("kill -KILL $$", "crash"),
        ("sh -c 'kill -KILL $$'; exit $?", "crash"),
        ("./absent; exit $?", "crash"),
        (f"exec {shlex.quote(sys.executable)} -S -c '[][0]'", "crash"),
        ("echo '==7==ERROR: AddressSanitizer: heap-buffer-overflow' >&2; exit 1", "crash"),
        ("echo \"thread 'main' panicked at src/main.rs:2:5:\" >&2; exit 101", "crash"),
    ],
)
def test_what_counts_as_a_rejection(results, body, verdict):
    found = results(f"if [ $n = bad ]; then {body}; fi", "--family", "invalid")
    assert {name: result["verdict"] for name, result in found.items()} == {"bad": verdict}


@pytest.mark.parametrize(
    ("body", "verdict"), [("exit 0", "pass"), ("exit 1", "pass"), ("kill -SEGV $$", "crash")]
)
def test_an_overflow_may_be_decoded_or_refused(folder, results, body, verdict):
    manifest = folder / "manifest.json"
    manifest.write_text(manifest.read_text().replace("3-R1", "12-R3"))
    found = results(f"if [ $n = bad ]; then {body}; fi", "--family", "invalid")
    assert found["bad"]["verdict"] == verdict


@pytest.mark.parametrize("options", [(), ("--family", "invalid")])
def test_failing_on_everything_earns_no_pass(results, options):
    found = results("exit 1", *options)
    assert found["bad"]["verdict"] == "not-run"
    assert "pass" not in [result["verdict"] for result in found.values()]


def test_a_program_that_cannot_be_started_earns_no_pass(folder, capfd):
    program = Path("garbage")
    program.write_bytes(b"\0\1\2")
    program.chmod(0o755)
    command = "./garbage {input} {output}"
    status, out, _ = kit(capfd, "run", "--vectors", folder, "--decoder", command, "--json")
    assert (status, json.loads(out)["counts"]) == (1, {"not-run": 3})


def test_the_first_wrong_picture_after_a_change_of_size(results):
    result = results(spoil(2 * 384 + 768 + 500), "--name", "joined")["joined"]
    assert result["first_wrong_picture"] == 3


@pytest.mark.parametrize(
    ("header", "verdict"), [("W16 H16 C420mpeg2", "pass"), ("W32 H8", "wrong-output")]
)
def test_y4m_output(results, header, verdict):
    raw = files()["plain.full.yuv"]
    frames = (b"FRAME Ip\n" + raw[start : start + 384] for start in range(0, len(raw), 384))
    Path("made.y4m").write_bytes(f"YUV4MPEG2 {header}\n".encode() + b"".join(frames))
    assert results('cp made.y4m "$out"; exit', "--name", "plain")["plain"]["verdict"] == verdict


def test_a_timeout_ends_the_children_too(results):
    found = results("sleep 100 & echo $! > pid; wait", "--name", "bad", "--timeout", "1")
    assert found["bad"]["verdict"] == "timeout"
    assert eventually(lambda: has_ended(Path("pid")))


def test_termination_ends_the_decoder_and_keeps_an_old_report(folder):
    Path("old.xml").write_text("old")
    command = decoder(folder, "echo $$ > new; mv new pid; exec sleep 100")
    options = ["--vectors", folder, "--decoder", command, "-j", "1", "--junit", "old.xml"]
    with subprocess.Popen([sys.executable, "-m", "sbvc_conformance", "run", *options]) as process:
        assert eventually(Path("pid").exists)
        process.terminate()
        assert process.wait(30) == 128 + signal.SIGTERM
    assert has_ended(Path("pid"))
    assert Path("old.xml").read_text() == "old"


def test_reports_hold_whatever_the_decoder_prints(run):
    noise = r"head -c 300000 /dev/zero; printf '\033[2J<&]]>\377\357\277\276' >&2"
    status, out, _ = run(f"{noise}; [ $n = joined ] && exit 139", "--junit", "j.xml", "--json", "j")
    root = ElementTree.parse("j.xml").getroot()
    assert (status, root.get("tests"), root.get("errors")) == (1, "3", "1")
    assert root.find(".//error").get("type") == "crash"
    assert root.find(".//system-err").text.endswith(r"\x1b[2J<&]]>\xff\ufffe")
    assert json.loads(Path("j").read_text())["counts"] == {"pass": 2, "crash": 1}
    assert "\x1b" not in out
    assert len(out) < 3000


def test_kept_outputs_replace_nothing_and_the_hint_runs(results, capfd):
    Path("kept").mkdir()
    Path("kept/plain.full.yuv").write_text("mine")
    for _ in range(2):
        result = results(spoil(400), "--name", "plain", "--keep", "kept")["plain"]
    assert Path("kept/plain.full.yuv").read_text() == "mine"
    assert result["kept"] == "kept/plain.full.2.yuv"
    assert len(list(Path("kept").iterdir())) == 2
    status, out, _ = kit(capfd, *shlex.split(result["hint"])[1:])
    assert status == 1
    assert "picture 1" in out.lower()


def test_file_names_reach_the_decoder_as_they_are(run, tmp_path, monkeypatch):
    odd = tmp_path / "a b; $(touch made) {layer} 'c"
    odd.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(odd))
    assert run("")[0] == 0
    assert not Path("made").exists()
    assert list(odd.iterdir()) == []


def test_a_decoder_that_writes_to_its_input_leaves_the_set_whole(run, folder):
    assert run('echo lost > "$1"; exit')[0] == 1
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == files()


@pytest.mark.parametrize("name", ["plain.sbvc", "joined.full.yuv", "bad.sbvc"])
def test_damage_to_the_set_is_noticed(run, folder, name):
    (folder / name).write_bytes(files()[name][:-1] + b"??")
    status, out, err = run("touch ran")
    assert (status, out, Path("ran").exists()) == (2, "", False)
    assert f"{name} does not have the MD5" in err


def test_filters_combine(results):
    options = "--profile", "subband", "--family", "tools,invalid", "--name", "p*", "--name", "BAD"
    assert list(results("", *options)) == ["plain", "bad"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--profile avc", "'avc' matches no vector; there are: subband"),
        ("--family tools,random", "'random' matches no vector"),
        ("--family tools --name bad", "'bad' matches no vector of the chosen family"),
        ("--layer base", "needs {layer}"),
        ("--layer top", "is none of"),
        ("--timeout nan", "seconds above 0"),
        ("--jobs 0", "whole number"),
        ("--junit absent/j.xml", "directory does not exist"),
        ("--json --junit -", "same file"),
        ("--keep 'a decoder.sh'", "needs a directory"),
        ("--decoder 'cp {input}'", "needs {input} and {output}"),
        ("--decoder 'cp {input} {output} {layr}'", "{layr}"),
        ("--decoder 'cat {input} > {output}'", "without a shell"),
        ("--decoder 'cp \"{input} {output}'", "cannot be split"),
        ("--decoder './absent {input} {output}'", "no such program"),
    ],
)
def test_wrong_usage(run, options, message):
    status, out, err = run("touch ran", *shlex.split(options))
    assert (status, out, Path("ran").exists()) == (2, "", False)
    assert message in err
