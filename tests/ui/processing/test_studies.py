from qgis.core import QgsProcessingFeedback, QgsVectorLayer

from support.layers import column, grid, qgis_process, saved


def test_years_through_qgis_process(tmp_path):
    units = saved(grid(4, later=[3.0, 1.0, 1.0, 1.0]), tmp_path / "units.gpkg")
    output = tmp_path / "years.shp"
    settings = {"CARE_FIELDS": "load;later", "DISTRICTS": 2, "TRAVEL": 0}
    done = qgis_process("years", INPUT=units, OUTPUT_UNITS=output, **settings)
    assert done.results["STATUS"] == "optimal", done.stderr
    assert column(output, "changes") == [0, 1, 0, 0]
    assert QgsVectorLayer(str(output)).renderer().classAttribute() == "period_1"
    assert (tmp_path / "years (Period 2 later).qml").exists()  # Windows allows no colon


def test_a_cancelled_study_writes_the_runs_that_finished(tmp_path):
    import processing

    feedback, output = QgsProcessingFeedback(), str(tmp_path / "plans.csv")
    feedback.progressChanged.connect(lambda percent: percent > 0 and feedback.cancel())
    settings = {"CARE_FIELD": "load", "MAX_DISTRICTS": 64, "SOLVER": 1, "TOLERANCE": 50}
    values = {"INPUT": grid(8, 8), "OUTPUT_PLANS": output, **settings}
    processing.run("caredistricts:counts", values, feedback=feedback)
    statuses = column(output, "status")
    assert "feasible" in statuses
    assert statuses[-1] == "stopped"
