"""`care-districts`, as it is typed."""

import io
import json
import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import geopandas as gpd
import pytest

from care_districts.core.common.about import VERSION
from care_districts.core.frontends.command.cli import execute
from care_districts.core.interface import ALGORITHMS
from support.examples import examples
from support.maps import grid

COMMAND = Path(sys.executable).with_name("care-districts")
DESIGN = ["design", "INPUT=in.gpkg", "CARE_FIELD=load", "DISTRICTS=2", "OUTPUT=out.gpkg"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grid(6, 6).to_file("in.gpkg")
    return tmp_path


@pytest.mark.parametrize("key", ALGORITHMS)
def test_every_algorithm_has_help_and_runs_from_files(key, capsys):
    assert execute([key, "--help"]) == 0
    told = capsys.readouterr().out
    assert all(f"\n  {p.name}  " in told for p in ALGORITHMS[key].parameters)
    words = []
    for name, value in examples()[key].items():
        if isinstance(value, gpd.GeoDataFrame):
            value.to_file(value := f"{name}.gpkg")
        elif hasattr(value, "to_csv"):
            value.to_csv(value := f"{name}.csv", index=False)
        words += [f"{name}={cell}" for cell in (value if isinstance(value, list) else [value])]
    outputs = [p.name for p in ALGORITHMS[key].parameters if hasattr(p, "by_default")]
    words += [f"{name}={name}.gpkg" for name in outputs]
    assert execute(["--json", "run", f"caredistricts:{key}", "--", *words]) == 0
    results = json.loads(capsys.readouterr().out)["results"]
    assert results.keys() >= {value.name for value in ALGORITHMS[key].returned}
    assert len(gpd.read_file(results[outputs[0]], layer=outputs[0])) > 0


def test_values_may_come_as_json(monkeypatch, capsys):
    text = json.dumps({"inputs": {"INPUT": "in.gpkg", "CORNERS": True, "OUTPUT": "links"}})
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert execute(["neighbours", "-", "--quiet"]) == 0
    assert capsys.readouterr() == ("LINK_COUNT: 110\nPARTS: 1\nOUTPUT: links.gpkg\n", "")


@pytest.mark.parametrize(
    ("words", "code", "said"),
    [
        (["desing"], 2, "Did you mean design?"),
        ([*DESIGN, "TOLERENCE=3"], 2, "Did you mean TOLERANCE?"),
        ([*DESIGN, "TOLERANCE=wide"], 2, "must be a number"),
        ([*DESIGN, "DISTRICTS=3"], 2, "given twice"),
        ([*DESIGN, "file.gpkg"], 2, "NAME=VALUE"),
        (DESIGN[:-1], 2, "OUTPUT (Districts) is needed"),
        ([*DESIGN, "--NAME_FIELD=\x1b[2J"], 1, "no field called ?[2J"),
        ([*DESIGN, "REPORT=in.gpkg"], 1, "is an input"),
        ([*DESIGN, "MAX_DISTANCE=0.5"], 1, "km"),
    ],
)
def test_a_failure_has_its_code_and_replaces_nothing(folder, capsys, words, code, said):
    (folder / "out.gpkg").write_text("old")
    assert execute([*words, "--json"]) == code
    printed = capsys.readouterr()
    assert said in printed.err
    assert json.loads(printed.out)["error"]
    assert (folder / "out.gpkg").read_text() == "old"
    assert sorted(path.name for path in folder.iterdir()) == ["in.gpkg", "out.gpkg"]


def test_diagnostics_give_versions_and_no_home_folder(capsys, monkeypatch):
    monkeypatch.setenv("USERPROFILE" if os.name == "nt" else "HOME", sys.prefix)
    assert execute(["diagnostics"]) == 0
    told = capsys.readouterr().out
    assert f"Care Districts: {VERSION}" in told
    assert f"geopandas {gpd.__version__}" in told
    assert f"(~{os.sep}" in told


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "ods", "shp", "geojson", "fgb", "gpkg"])
def test_any_letter_is_read_and_written_whatever_the_systems_encoding(folder, monkeypatch, suffix):
    names = ["Łódź", "Liège", "東京", "Αθήνα"]
    source, output = folder / "Łódź é" / f"in.{suffix}", folder / "Łódź é" / f"Liège Ł.{suffix}"
    source = source.with_suffix(".gpkg") if suffix in ("csv", "xlsx", "ods") else source
    source.parent.mkdir()
    grid(4, name=names).to_crs(3812).to_file(source, encoding="UTF-8")
    monkeypatch.setattr("locale.getpreferredencoding", lambda *_: "cp1252")  # as on Windows
    words = [f"INPUT={source}", "CARE_FIELD=load", "DISTRICTS=2", "OUTPUT=d.gpkg"]
    assert execute(["design", *words, f"OUTPUT_UNITS={output}"]) == 0
    assert sorted(gpd.read_file(output, layer=0, encoding="UTF-8")["name"]) == sorted(names)


@pytest.mark.parametrize("words", [["--help"], ["list"], ["design", "--help"]], ids=" ".join)
def test_help_and_lists_load_none_of_the_engines_packages(words):
    code = "from care_districts.core.frontends.command import main; main()"
    command = [sys.executable, "-X", "importtime", "-c", code, *words]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert loaded & {"numba", "numpy", "pandas", "tqdm"} == {"tqdm"}


def test_what_is_printed_into_a_pipe_keeps_its_letters():
    code = "from care_districts.core.frontends.command import main; main()"
    done = subprocess.run([sys.executable, "-c", code, "Łódź"], capture_output=True, check=False)
    assert "Łódź" in done.stderr.decode()


@pytest.mark.skipif(os.name == "nt", reason="it needs a POSIX terminal")
@pytest.mark.parametrize(("switches", "code"), [([], 130), (["--keep-best"], 0)])
def test_ctrl_c_once_the_bar_shows_a_plan(folder, switches, code):
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 200))
    words = [COMMAND, *DESIGN, "SOLVER=1", "TIME_LIMIT=600", *switches]
    # A shell's background job ignores Ctrl-C, and would hand that down.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        words, stdout=subprocess.DEVNULL, stderr=terminal, preexec_fn=heed
    ) as process:
        os.close(terminal)
        try:
            seen = b""
            while b"%|" not in seen or b"km" not in seen.rpartition(b"%|")[2]:
                seen += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            assert process.wait(120) == code
        finally:
            process.kill()
            os.close(screen)
    assert (folder / "out.gpkg").exists() == (code == 0)
