import random

import pytest
from qgis.core import QgsFeatureRequest, QgsVectorLayer

from support import real_data
from support.layers import column, grid, qgis_process, run, saved
from support.roads import SHERBROOKE


def test_demand_from_the_command_line(tmp_path):
    table = tmp_path / "recensement été.csv"
    table.write_bytes("Âges\n\nCode;Âgés\n1001;1 200,5\n1002;30\n".encode("cp1252"))
    units = saved(grid(2, code=["01001", "01002"], visits=[7, 7]), tmp_path / "units.gpkg")
    output = tmp_path / "demand.gpkg"
    done = qgis_process(
        "demand",
        INPUT=units,
        ID_FIELD="code",
        TABLE=table,
        PROFILES="Âgés,2,10,nurse,Âgés,1,5,",
        OUTPUT=output,
    )
    assert done.returncode == 0, done.stderr
    assert column(output, "care_min") == [30012.5, 750]
    assert column(output, "care_nurse") == [24010, 600]
    assert column(output, done.results["VISITS_FIELD"]) == [3601.5, 90]
    assert column(output, "visits") == [7, 7]


def test_road_times_agree_with_those_of_qgis(tmp_path):
    import processing

    path = real_data("sherbrooke.gpkg")
    streets, areas = (
        f"{path}|layername=streets",
        QgsVectorLayer(f"{path}|layername=dissemination_areas"),
    )
    chosen = random.Random(0).sample(sorted(areas.allFeatureIds()), 11)
    units = areas.materialize(QgsFeatureRequest().setFilterFids(chosen))
    table = str(tmp_path / "times.csv")
    run("traveltimes", INPUT=units, ID_FIELD="dauid", ROADS=streets, OUTPUT=table, **SHERBROOKE)
    ours = {(row["from_id"], row["to_id"]): row for row in QgsVectorLayer(table).getFeatures()}
    centres = processing.run("native:centroids", {"INPUT": units, "OUTPUT": "memory:"})["OUTPUT"]
    compared = 0
    for start in list(centres.getFeatures())[:2]:
        fastest = {"INPUT": streets, "STRATEGY": 1, "END_POINTS": centres, "OUTPUT": "memory:"}
        point = start.geometry().asPoint()
        values = {"START_POINT": f"{point.x()},{point.y()}", **fastest, **SHERBROOKE}
        routes = processing.run("native:shortestpathpointtolayer", values)["OUTPUT"]
        for route in routes.getFeatures():
            if row := ours.get((str(start["dauid"]), str(route["dauid"]))):
                assert float(row["minutes"]) == pytest.approx(60 * route["cost"], rel=0.01)
                assert float(row["km"]) == pytest.approx(route.geometry().length() / 1000, rel=0.01)
                compared += 1
    assert compared == 20
