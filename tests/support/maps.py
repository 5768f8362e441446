"""Small maps for the engine's tests, and a short way to run a job on them."""

import io

import geopandas as gpd
import numpy as np
import openpyxl
import shapely

from care_districts.core.common.reporter import Reporter
from care_districts.core.jobs.dispatch import run_job
from support import real_data

# One metre of this grid is one metre of ground, to a few parts in a billion, near its origin.
CRS = "+proj=tmerc +lat_0=50 +lon_0=5 +ellps=WGS84 +units=m"


def square(column, row=0, side=1000):
    return shapely.box(column * side, row * side, (column + 1) * side, (row + 1) * side)


def layer(shapes, crs=CRS, **columns):
    """Units named u0, u1, … with a load of 1, unless the columns say otherwise."""
    count = len(shapes)
    columns = {"name": [f"u{k}" for k in range(count)], "load": [1.0] * count, **columns}
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs=crs)


def hexagons(count, **columns):
    """A row of hexagons that touch."""
    angles = np.radians(np.arange(30, 390, 60))
    corners = np.column_stack([np.cos(angles), np.sin(angles)]) * 1000 / np.sqrt(3)
    return layer(
        shapely.polygons([corners + np.array([1000 * k, 0]) for k in range(count)]), **columns
    )


def workbook(run):
    """The rows of each sheet of a run's workbook, as dictionaries by heading."""
    book = openpyxl.load_workbook(io.BytesIO(run.result.contents()["WORKBOOK"]))
    tables = {sheet.title: list(sheet.values) for sheet in book}
    return {
        k: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for k, rows in tables.items()
    }


def grid(width, height=1, **columns):
    return layer([square(x, y) for y in range(height) for x in range(width)], **columns)


def real_layer(file, name):
    return gpd.read_file(real_data(file), layer=name)


class Run:
    """A finished job: `run["STATUS"]`, `run.column("OUTPUT", "units")`, `run.log`."""

    def __init__(self, algorithm, **values):
        messages = []
        self.result = run_job(algorithm, values, Reporter(messages.append))
        self.log = "\n".join(
            m["text"] for m in messages if m["kind"] in ("info", "warning", "table")
        )
        self.warnings = "\n".join(m["text"] for m in messages if m["kind"] == "warning")
        self.guesses = "\n".join(m["text"] for m in messages if m.get("guess"))

    def __getitem__(self, name):
        return self.result.values[name]

    def column(self, output, name):
        return next(c.values for c in self.result.layers[output].columns if c.name == name)

    @property
    def plan(self):
        return self.column("OUTPUT_UNITS", "district")


def design(units, **values):
    """With the columns of `layer`, no travel and little effort, unless told otherwise."""
    return Run("design", **_usual(units) | {"EFFORT": 0.02} | values)


def evaluate(units, **values):
    return Run("evaluate", **_usual(units) | {"DISTRICT_FIELD": "plan"} | values)


def _usual(units):
    named = {"NAME_FIELD": "name"} if "name" in units else {}
    return {"INPUT": units, "CARE_FIELD": "load", "TRAVEL": 0, "OUTPUT_UNITS": True, **named}
