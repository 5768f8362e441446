"""How soon the editing panel answers a move, and how large a report is."""

from __future__ import annotations

import os
import subprocess
import time
from pathlib import Path

from care_districts.core.common.i18n import aligned
from care_districts.core.inputs.tables.frames import open_frame
from care_districts.core.jobs.dispatch import run_job

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"


def report_row(source: str, plan: str, name: str, visits: str) -> list[str]:
    """The time to evaluate a plan with and without its report, and their sizes."""
    units = open_frame(f"{DATA}/{source}")
    values = {"INPUT": units, "DISTRICT_FIELD": plan, "NAME_FIELD": name, "VISITS_FIELD": visits}
    seconds = []
    for wanted in (False, True):
        start = time.process_time()
        result = run_job("evaluate", {**values, "EMPTY_AS_ZERO": True, "REPORT": wanted})
        seconds.append(f"{time.process_time() - start:.2f}")
    page = result.files["REPORT"]
    drawing = page[page.index("<svg") : page.index("</svg>")]
    sizes = (f"{len(text.encode()) / 1000:,.0f}" for text in (drawing, page))
    return [source.split(".")[0], f"{len(units):,}", *seconds, *sizes]


def main() -> None:
    """Time the panel in the desktop, and then the reports."""
    if not DATA.exists():
        print(f"The real territories are not in {DATA}.")
        return
    script = Path(__file__).with_name("editing_in_qgis.py")
    variables = {**os.environ, "TRACTS": f"{DATA}/montreal.gpkg|layername=island_tracts"}
    subprocess.run([ROOT / "scripts" / "desktop", script], env=variables, check=True)
    liege = ("liege.gpkg|layername=communes", "arrond", "name_fr", "pop_2021")
    report_row(*liege)  # loads the libraries
    rows = [
        report_row(*liege),
        report_row("france.gpkg|layername=communes", "departement", "nom", "population"),
    ]
    header = ["evaluate", "units", "CPU s", "with report", "map kB", "report kB"]
    print(aligned(header, rows))


if __name__ == "__main__":
    main()
