import io

import numpy as np

import sbvc
from sbvc.bits.huffman import HuffmanCode
from sbvc.design.code_tables import group_histograms, train_family, train_tables
from sbvc.syntax.code_tables import default_tables


def test_two_kinds_of_group_get_a_table_each():
    falling, rising = [800, 400, 200, 200], [100, 100, 200, 400]
    lengths = train_family(np.array([falling, rising, falling, rising]), 2)
    assert sorted(lengths.tolist()) == [[1, 2, 3, 3], [3, 3, 2, 1]]


def test_trained_tables_are_complete_and_beat_the_defaults_on_their_own_stream():
    stream = io.BytesIO()
    video = sbvc.synthetic_video(sbvc.VideoFormat(96, 64), 7)
    sbvc.encode(video, stream, sbvc.Options(qp=2, base_share="natural"))
    histograms = group_histograms([stream.getvalue()])["run"]
    trained = [
        HuffmanCode("run", tuple(int(digit, 16) for digit in table))
        for table in train_tables([stream.getvalue()])["run"]
    ]

    def bits(codes):
        return (histograms @ np.array([code.lengths for code in codes]).T).min(axis=1).sum()

    assert all(code.is_complete for code in trained)
    assert bits(trained) < bits(default_tables()["run"])
