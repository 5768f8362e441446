"""Spreadsheets and points through Processing, which has no layer to take shapes or a CRS from."""

import pytest
from qgis.core import QgsFeatureRequest, QgsVectorLayer, QgsWkbTypes

from support.layers import column, run

PATIENTS = "Client ID;Latitude;Longitude;Visits per week\n" + "".join(
    f"C{k};-33,{800 + 7 * k};151,{100 + k * k % 90};2\n" for k in range(12)
)
PLACES = "code,WKT,load\n01,POINT (5 50),1\n02,POINT (5.1 50),1\n03,POINT (5.1 50.1),2\n"
QUICK = {"EFFORT": 0.02, "OUTPUT_UNITS": "TEMPORARY_OUTPUT"}


def test_patients_and_offices_become_districts(tmp_path):
    patients, offices = tmp_path / "patients.csv", tmp_path / "offices.csv"
    patients.write_text(f"Our patients\n\n{PATIENTS}")
    offices.write_text("Office,Lat,Lng\nNorth,-33.81,151.12\nSouth,-33.87,151.15\n")
    teams, output = QgsVectorLayer(str(offices)), str(tmp_path / "cells.gpkg")
    made = run("demand", PATIENTS=str(patients), TEAMS=str(offices), OUTPUT=output)
    cells = QgsVectorLayer(made["OUTPUT"])
    assert (cells.crs().authid(), made["DAYS"]) == ("EPSG:32756", 5)
    assert sum(column(cells, "visits")) == 24
    assert cells.renderer().classAttribute() == "care_min"
    fields = {name: made[name] for name in ("ID_FIELD", "NAME_FIELD", "CARE_FIELD", "DAYS")}
    plan = run("design", INPUT=cells, TEAMS=teams, TOLERANCE=20, **fields, **QUICK)
    assert column(plan["OUTPUT"], "team") == ["North", "South"]
    assert plan["OUTPUT_UNITS"].crs() == cells.crs()


@pytest.mark.parametrize("form", ["file", "table", "points"])
def test_points_come_back_as_cells(tmp_path, form):
    units = tmp_path / "places.csv"
    units.write_text(PLACES)
    if form == "file":
        units = str(units)
    else:
        shapes = "geomType=none" if form == "table" else "wktField=WKT&crs=EPSG:4326"
        text = QgsVectorLayer(f"{units.as_uri()}?detectTypes=no&{shapes}", "p", "delimitedtext")
        units = text.materialize(QgsFeatureRequest())
    plan = run("design", INPUT=units, ID_FIELD="code", CARE_FIELD="load", DISTRICTS=2, **QUICK)
    cells = plan["OUTPUT_UNITS"]
    assert cells.wkbType() == QgsWkbTypes.Type.MultiPolygon
    assert cells.crs().authid() == plan["OUTPUT"].crs().authid() == "EPSG:4326"
    assert column(cells, "code") == ["01", "02", "03"]
    assert column(cells, "cell_pt_x") == [5, 5.1, 5.1]
    assert all(cell.geometry().area() > 0 for cell in cells.getFeatures())
    assert cells.renderer().classAttribute() == "district"
