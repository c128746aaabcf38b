import doctest
import importlib.util
import os
import signal
import threading
import time
from pathlib import Path

import duckdb
import motifscan
import pyarrow
import pytest
from motifscan import Scanner


def test_every_library_gets_the_same_rows(monkeypatch):
    tables = [
        motifscan.variants("data/lambda.fa", "GAATTC", vcf="data/lambda.vcf", mismatches=0),
        Scanner("CG").scan("data/lambda.fa"),
        Scanner("GATTACA").scan_sequences("A"),
    ]
    for table in tables:
        rows = list(table)
        assert table.to_polars().rows() == rows
        assert pyarrow.table(table).to_pylist() == [row._asdict() for row in rows]
        assert duckdb.from_arrow(table).fetchall() == rows
        frame = table.to_pandas()
        assert (list(frame.columns), len(frame)) == (table.columns, len(rows))
        with monkeypatch.context() as patch:
            patch.setattr(importlib.util, "find_spec", lambda _: None)
            plain = table.to_pandas()
        assert plain.select_dtypes("number").equals(frame.select_dtypes("number"))
        assert list(plain.motif) == list(frame.motif)


@pytest.mark.parametrize(
    ("call", "exception", "message"),
    [
        (lambda: Scanner("GA[TC"), ValueError, "never closed"),
        (lambda: Scanner(), ValueError, "no motifs"),
        (lambda: Scanner("GATT", mismatches=-1), ValueError, "mismatches"),
        (lambda: Scanner("GATT", mismatches=1, edits=1), ValueError, "cannot be used with"),
        (lambda: Scanner("GATT", select="all"), ValueError, "not one of first"),
        (lambda: Scanner("GATT", mismatch=1), TypeError, "mismatch"),
        (lambda: Scanner(pwm={"m": [[1, 2, 3]]}), ValueError, "matrix m"),
        (lambda: Scanner("GATT").scan("missing.fa"), FileNotFoundError, "missing.fa"),
        (lambda: Scanner("GATT").scan_sequences("A\0"), OSError, "record 0"),
        (lambda: motifscan.pcr("data/lambda.fa", forward="GATT"), ValueError, "together"),
        (lambda: motifscan.variants("data/lambda.fa", "GATT", vcf="data/lambda.vcf", edits=1), ValueError, "undo"),
    ],
)
def test_a_fault_raises_its_exception(call, exception, message):
    with pytest.raises(exception, match=message):
        call()


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(UserWarning, match="looks like protein") as caught:
        Scanner("GATT").scan_sequences("MEEPQSDPSVEPPLSQ")
    assert caught[0].filename == __file__


def test_ctrl_c_ends_an_endless_scan_while_other_threads_run():
    os.mkfifo("endless.fa")

    def feed():
        with open("endless.fa", "wb", buffering=0) as pipe, pytest.raises(BrokenPipeError):
            pipe.write(b">s\n" + b"A" * (1 << 20))
            signal.raise_signal(signal.SIGINT)
            deadline = time.monotonic() + 60
            while time.monotonic() < deadline:
                pipe.write(b"A" * 4096)
        fed.set()

    fed = threading.Event()
    threading.Thread(target=feed, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        Scanner("GATT").scan("endless.fa")
    assert fed.wait(90)


def test_the_manual_prints_what_it_shows():
    page = Path(__file__).resolve().parents[2] / "docs/python.md"
    text = page.read_text().replace("```", "")
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0))
    assert results.attempted > 5
    assert results.failed == 0
