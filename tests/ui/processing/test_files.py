"""Map files as they are downloaded, given to Processing by their paths."""

import time
import zipfile

import pytest
from osgeo import osr
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsRectangle,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread

from care_districts.ui.processing.feedback import LiveFeedback
from support import real_data
from support.layers import column, grid, run, saved


def test_the_layer_that_was_taken_is_named_with_others_that_fit(tmp_path):
    path = saved(grid(2), tmp_path / "map.gpkg")
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.layerName = "tracts"
    options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    tracts = grid(3)
    QgsVectorFileWriter.writeAsVectorFormatV3(tracts, path, tracts.transformContext(), options)
    feedback = LiveFeedback()
    assert run("neighbours", feedback, INPUT=path)["LINK_COUNT"] == 1
    assert "so map was read. It also has tracts" in feedback.warnings[0]


def test_a_shift_jis_shapefile_in_a_folder_of_a_zip(tmp_path):
    saved(grid(2, name=["____", "b"]), tmp_path / "map.shp")
    with zipfile.ZipFile(tmp_path / "packed.zip", "w") as archive:
        for suffix in ("shp", "shx", "dbf", "prj"):
            data = (tmp_path / f"map.{suffix}").read_bytes()
            archive.writestr(f"2020/map.{suffix}", data.replace(b"____", "東京".encode("cp932")))
    feedback = LiveFeedback()
    assert run("neighbours", feedback, INPUT=str(tmp_path / "packed.zip"))["LINK_COUNT"] == 1
    assert "has no .cpg file, so its text was read as" in feedback.guesses[0]


def test_an_openstreetmap_file_gives_its_roads():
    units = QgsVectorLayer("Polygon?crs=EPSG:4326", "units", "memory")
    for x in (24.938, 24.944):
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(x, 60.166, x + 0.006, 60.172)))
        units.dataProvider().addFeature(feature)
    feedback, path = LiveFeedback(), str(real_data("messy/Helsinki.osm.pbf"))
    trips = run("traveltimes", feedback, INPUT=units, ROADS=path)["OUTPUT"]
    assert [0.3 < km < 2 for km in column(trips, "km")] == [True, True]
    assert "so lines was read" in feedback.warnings[0]
    assert "highway is empty, footway" in feedback.warnings[1]


def test_geoparquet_is_read_or_told_which_format_to_give():
    path = str(real_data("messy/geoparquet_example.parquet"))
    if QgsVectorLayer(path).isValid():
        assert run("neighbours", INPUT=path)["LINK_COUNT"] > 0
    else:
        with pytest.raises(QgsProcessingException, match=r"GeoParquet .* as a GeoPackage"):
            run("neighbours", INPUT=path)


def in_a_thread_that_ends(work):
    class Worker(QThread):
        def run(self):
            self.result = work()

    worker = Worker()
    worker.start()
    worker.wait()
    time.sleep(0.3)  # its PROJ context is freed just after
    return worker.result


def test_a_temporary_result_keeps_its_crs_when_the_thread_that_made_it_ends(tmp_path):
    """No other test names this CRS, and a file gives it without the code that QGIS caches by."""
    units = grid(2)
    units.setCrs(QgsCoordinateReferenceSystem.fromWkt(crs_as_wkt(3447)))
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("caredistricts:neighbours")
    values = {"INPUT": saved(units, tmp_path / "map.gpkg"), "OUTPUT": "TEMPORARY_OUTPUT"}
    context, feedback = QgsProcessingContext(), LiveFeedback()
    assert algorithm.prepare(values, context, feedback)
    results = in_a_thread_that_ends(lambda: algorithm.runPrepared(values, context, feedback))
    algorithm.postProcess(context, feedback)
    assert context.getMapLayer(results["OUTPUT"]).crs().toWkt().startswith("PROJ")


def test_hexagons_keep_their_crs_when_the_thread_that_made_them_ends(tmp_path):
    """No other test names this zone of UTM."""
    (tmp_path / "patients.csv").write_text("Lat,Lon\n-41.3,174.8\n")
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("caredistricts:demand")
    values = {"PATIENTS": str(tmp_path / "patients.csv"), "OUTPUT": "TEMPORARY_OUTPUT"}
    context, feedback = QgsProcessingContext(), LiveFeedback()
    assert algorithm.prepare(values, context, feedback)
    results = in_a_thread_that_ends(lambda: algorithm.runPrepared(values, context, feedback))
    algorithm.postProcess(context, feedback)
    assert "UTM zone 60S" in context.getMapLayer(results["OUTPUT"]).crs().toWkt()


def crs_as_wkt(code):
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(code)
    return reference.ExportToWkt()


def test_a_layer_whose_crs_another_tools_thread_took_along_is_read():
    units = grid(2)
    units.setCrs(in_a_thread_that_ends(lambda: QgsCoordinateReferenceSystem("EPSG:3944")))
    assert run("neighbours", INPUT=units)["LINK_COUNT"] == 1
