"""Table parameters are read by the engine, unless the layer in QGIS differs from its file."""

import pytest
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl

from care_districts.ui.layers.read import table_file
from support.layers import column, grid, qgis_process, run, saved

PLAN = {"ID_FIELD": "name", "CARE_FIELD": "load", "DISTRICT_FIELD": "plan", "TRAVEL": 0}


@pytest.fixture
def pairs(tmp_path):
    path = tmp_path / "à part.csv"
    path.write_text("from_id,to_id\nu0,u1\nu2,u3\n")
    return path


def test_qgis_process_takes_a_table_that_qgis_cannot_read(tmp_path):
    teams = tmp_path / "équipes.txt"
    teams.write_bytes("Équipes 2024\n\nName\tSize\nNord\t1,5\nSüd\t0,5\n".encode("utf-16"))
    units = saved(grid(4, plan=["Nord", "Nord", "Nord", "Süd"]), tmp_path / "units.gpkg")
    done = qgis_process("evaluate", INPUT=units, TEAMS=teams, OUTPUT=tmp_path / "out.gpkg", **PLAN)
    assert done.returncode == 0, done.stderr
    assert column(tmp_path / "out.gpkg", "dev_pct") == [0, 0]


def test_a_selection_in_a_table_is_respected(pairs, project):
    layer = project.addMapLayer(QgsVectorLayer(str(pairs), "pairs"))
    layer.selectByExpression("from_id = 'u2'")
    selected = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    result = run("evaluate", INPUT=grid(4, plan=[1, 1, 2, 3]), INCOMPATIBLE=selected, **PLAN)
    assert result["BREACHES"] == 0


def test_only_an_unchanged_layer_is_read_from_its_file(pairs):
    address = bytes(QUrl.fromLocalFile(str(pairs)).toEncoded()).decode() + "?type=csv&geomType=none"
    assert table_file(QgsVectorLayer(address, "", "delimitedtext")).path == pairs
    assert table_file(QgsVectorLayer(f"{address}&skipLines=1", "", "delimitedtext")) is None
    layer = QgsVectorLayer(str(pairs))
    assert table_file(layer).path == pairs
    layer.startEditing()
    layer.changeAttributeValue(1, 0, "u3")
    assert table_file(layer) is None
    layer.rollBack()
    layer.setSubsetString("from_id = 'u0'")
    assert table_file(layer) is None
