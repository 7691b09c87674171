import random
from fractions import Fraction

import numpy as np
import pytest

from sbvc.encoder.channel import MAX_CHANNEL_BYTES, check_channel, rate_during, read_channel
from sbvc.errors import InputError

TRACE = [(0, 128_000), (1.5, 64_000), (90, 1_500_000)]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "c.csv").write_bytes(text.encode(encoding))
        return read_channel(tmp_path / "c.csv")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("end", ["\n", "\r", "\r\n"])
def test_encodings_and_line_ends(read, encoding, end):
    text = "Durée;Débit\n0;128\xa0000\n1,5;64000\n90;1500000\n"
    assert read(text.replace("\n", end), encoding) == TRACE


@pytest.mark.parametrize(
    "text",
    [
        "0,128000\n1.5,64000\n90,1.5E+06",
        "0, 128k,\n\n1.5, 64 kbit/s, # slow\n,,\n90, 1.5M,",
        "sep=;\n;;\n0;128000;\n1,5;64000;\n90;1,5E+06;",
        "0\t128.000\n1,5\t64.000\n90\t1.500.000",
        "0    128000\n1,5   64 k\n90  1500000",
        "0\t\t128000\n1.5\t64000\n90 1500000",
        '"0","128,000"\n"1.5","64,000"\n"90","1,500,000"',
        '0,128000\n"1,5",64000\n90,1500000',
        "0;128'000\n1.5;64'000\n90;1500k",
        "Trace, second run\n\nrate (kbit/s);time [ms]\n128;0\n64;1500\n1500;90000",
        "time (s) rate (Mbit/s)\n0 0.128\n1.5 0.064\n90 1.500",
        "# time_ms rate_kbps\n0 128\n1500 64\n90000 1500",
        "# rates in kbit/s\n0,128\n1.5,64\n90,1500",
        "# falls to 64 kbit/s\n0,128000\n1.5,64000\n90,1500000",
        "time,kB/s\n0,16\n1.5,8\n90,187.5",
        ",time,kbps,note\n0,0,128,good\n1,1.5,64\n2,90,1500,best",
        ";0:00;128000\n;00:01,5;64000\n;0:01:30;1500000",
    ],
)
def test_spellings(read, text):
    assert read(text) == TRACE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0;128.000", "line 1: '128.000' may mean 128 or 128000"),
        ("0,128.000", "line 1: '128.000' may mean"),
        ("0,5;64,000", "line 1: '64,000' may mean"),
        ("0;1.5M\n1;128.000", "line 2: '128.000' may mean"),
        ('t,Mbit/s\n0,"1,500"', "line 2: '1,500' may mean"),
        ("0,128 500", "line 1: either"),
        ("0,64,000", "line 1: expected 2 cells"),
        ("O,64000\n1,32000", "line 1: 'O' is not a number"),
        ("O;l28k\n1;32000", "line 1"),
        ("0,64OOO\n1,32000", "line 1: '64OOO'"),
        ("0,1k\n#N/A,2k", "line 2: '#N/A'"),
        ("0,1k\n\n1,", "line 3: expected 2 cells"),
        ("0,1k\n0,2k", "line 2: times must rise"),
        ("0,1k\n1:75,2k", "line 2: '1:75'"),
        ("0,-1", "line 1: the rate must be"),
        ("0,5G", "line 1: the rate must be"),
        ("0,1e999", "line 1: the rate is not a finite"),
        ("time,rate (baud)\n0,1", "line 1: 'baud'"),
        ("frame,rate\n0,1k", "line 1: 'frame'"),
        ("a,b,c\n0,1,2", "line 1: the header"),
        ("0,0\n1,0", "every rate is 0"),
        ("", "found no line"),
        ("PK\x03\x04", "this is a workbook"),
    ],
)
def test_what_cannot_be_read_is_named(read, text, message):
    with pytest.raises(InputError, match=f"c.csv: {message}"):
        read(text)


def test_size_limit(read):
    with pytest.raises(InputError, match="too long"):
        read("0" * (MAX_CHANNEL_BYTES + 1))


@pytest.mark.parametrize("convert", [list, np.array, np.float32])
def test_times_are_exact(convert):
    assert check_channel(convert([(0, 0), (0.1, 999.7)])) == ((0, 0), (Fraction(1, 10), 1000))


@pytest.mark.parametrize(
    "channel",
    [
        *("c.csv", 5, np.array(5), [], [0, 1], [(0, 1, 2)], [(0, "1")], [(0, True)]),
        *([(np.nan, 1)], [(0, np.inf)], [(0, 10**400)], [(-1, 1)], [(1, 1), (1, 2)], [(0, 0.3)]),
    ],
)
def test_wrong_channels(channel):
    with pytest.raises(InputError, match=r"^channel"):
        check_channel(channel)


def test_mean_rate_equals_a_sum_over_ticks():
    rng = random.Random(1)
    pairs = [(tick, rng.randrange(10**6)) for tick in sorted(rng.sample(range(5, 60), 12))]
    steps = check_channel([(tick / 10, rate) for tick, rate in pairs])
    rates = [[pairs[0][1], *(r for t, r in pairs if t <= tick)][-1] for tick in range(70)]
    for end in range(70):
        assert rate_during(steps, Fraction(end, 10), Fraction(end, 10)) == rates[end]
        for start in range(end):
            mean = Fraction(sum(rates[start:end]), end - start)
            assert rate_during(steps, Fraction(start, 10), Fraction(end, 10)) == round(mean)
