from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsVectorLayer,
)

from care_districts.ui.processing.feedback import LiveFeedback
from support.layers import column, grid, qgis_process, run, saved


def test_assign_from_the_command_line(tmp_path):
    nurses, patients = tmp_path / "nurses.csv", tmp_path / "patients.csv"
    nurses.write_text("Nurse;Type;District\nm1;manager;A\nm2;manager;B\n")
    patients.write_text("patient,category,visits,unit,nurse\n01,4,3,u0,m2\n02,5,2,u0,\n")
    outputs = {name: tmp_path / f"{name}.gpkg" for name in ("OUTPUT", "OUTPUT_TRIPS")}
    done = qgis_process(
        "assign",
        INPUT=saved(grid(2, zone=["A", "B"]), tmp_path / "units.gpkg"),
        ID_FIELD="name",
        DISTRICT_FIELD="zone",
        NURSES=nurses,
        PATIENTS=patients,
        **outputs,
    )
    assert done.returncode == 0, done.stderr
    assert column(outputs["OUTPUT"], "assigned") == ["m2", "m1"]
    assert column(outputs["OUTPUT_TRIPS"], "patient") == ["01"]
    assert QgsVectorLayer(str(outputs["OUTPUT"])).renderer().classAttribute() == "assigned"


def test_a_table_layer_and_a_western_shapefile_keep_their_place_and_accents(tmp_path):
    units = saved(grid(1, zone=["Li_ge"]), tmp_path / "units.shp")
    (tmp_path / "units.cpg").unlink()
    cells = tmp_path / "units.dbf"
    cells.write_bytes(cells.read_bytes().replace(b"Li_ge", "Liège".encode("cp1252")))
    nurses = tmp_path / "nurses.csv"
    nurses.write_text("nurse,type,units\nm1,manager,u0\n")
    fields = "&".join(f"field={name}:string" for name in ("patient", "category", "visits", "unit"))
    patients = QgsVectorLayer(f"None?{fields}", "patients", "memory")
    patient = QgsFeature(patients.fields())
    patient.setAttributes(["p1", "4", "3", "u0"])
    patients.dataProvider().addFeature(patient)
    values = {"ID_FIELD": "name", "DISTRICT_FIELD": "zone", "OUTPUT_NURSES": "TEMPORARY_OUTPUT"}
    feedback = LiveFeedback()
    done = run("assign", feedback, INPUT=units, NURSES=str(nurses), PATIENTS=patients, **values)
    assert "has no .cpg file, so its text was read as cp1252" in feedback.guesses[0]
    assert done["OUTPUT"].crs() == QgsVectorLayer(units).crs()
    assert column(done["OUTPUT_NURSES"], "district") == ["Liège"]


def test_with_no_map_the_patients_stay_where_their_coordinates_put_them(tmp_path):
    nurses, patients = tmp_path / "staff.csv", tmp_path / "clients.csv"
    nurses.write_text("Staff ID,Role,Hours per week\nS1,RN,8\n")
    patients.write_text("Client,Lat,Long,Visits per week\nC1,50.6,5.5,2\nC2,50.7,5.6,1\n")
    values = {"NURSES": str(nurses), "PATIENTS": str(patients), "TRAVEL_LOAD": 1, "SOLVER": 1}
    placed = run("assign", LiveFeedback(), **values)["OUTPUT"]
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    request = QgsFeatureRequest().setDestinationCrs(degrees, QgsCoordinateTransformContext())
    homes = [each.geometry().asWkt(3) for each in placed.getFeatures(request)]
    assert homes == ["Point (5.5 50.6)", "Point (5.6 50.7)"]
