from qgis.core import QgsVectorLayer

from support.layers import column, grid, qgis_process, saved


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
