import geopandas as gpd
import pandas as pd
import pytest

import care_districts
from care_districts.core.common.errors import InputError
from care_districts.core.jobs.dispatch import run_job
from support.maps import grid

LATER = {"client": ["C2", "C3"], "Lat": 50.61, "Long": 5.52, "Visits per week": [5, 1]}


def joined(folder, later, **values):
    columns = {"Client": ["C1", "C2"], "Visits per week": ["1", "2"], "assigned": ["S1", "S2"]}
    homes = gpd.GeoSeries.from_xy([5.5, 5.51], [50.6, 50.6], crs=4326).to_crs(32631)
    values |= {
        "NURSES": pd.DataFrame({"Staff ID": ["S1", "S2"]}),
        "PATIENTS": gpd.GeoDataFrame(columns, geometry=homes),
        "NEW_PATIENTS": pd.DataFrame(later),
        "PATH": str(folder / "both.gpkg"),
    }
    run_job("add_patients", values | {"TRAVEL_LOAD": 1})
    both = gpd.read_file(folder / "both.gpkg").to_crs(4326)
    return list(
        zip(
            both.Client,
            both["Visits per week"],
            both.assigned,
            both.geometry.x.round(2),
            strict=True,
        )
    )


@pytest.mark.parametrize("is_whole", [False, True])
def test_earlier_patients_keep_their_nurse_and_leave_only_if_told_to(tmp_path, is_whole):
    rows = [("C1", "1", "S1", 5.5), ("C2", "5", "S2", 5.52), ("C3", "1", "", 5.52)]
    assert joined(tmp_path, LATER, IS_WHOLE_LIST=is_whole) == rows[is_whole:]


def test_a_list_without_visits_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"lacks columns.*Visits per week"):
        joined(tmp_path, {name: LATER[name] for name in ("client", "Lat", "Long")})


def test_an_id_keeps_its_first_spelling(tmp_path):
    rows = joined(tmp_path, LATER | {"client": ["c-02", "C3"]})
    assert [row[0] for row in rows] == ["C1", "C2", "C3"]


@pytest.fixture
def bare(tmp_path):
    """A result of patients who have no ids and no points, and a way to add to it."""
    given = {"INPUT": grid(2, 2), "ID_FIELD": "name", "TRAVEL_LOAD": 1}
    given["NURSES"] = pd.DataFrame({"nurse": ["a"]})
    patients = pd.DataFrame({"Town": ["u0", "u3"], "visits": 4}, [5, 9])
    values = {name.lower(): value for name, value in given.items()}
    done = care_districts.assign(patients=patients, solver=1, effort=0.02, **values)
    given["PATIENTS"] = done.layers["OUTPUT"].reset_index(drop=True)

    def add(**more):
        path, later = tmp_path / "both.gpkg", pd.DataFrame({"town": ["u1"], "visits": 2})
        run_job("add_patients", given | {"NEW_PATIENTS": later, "PATH": str(path)} | more)
        given["PATIENTS"] = gpd.read_file(path)
        return given["PATIENTS"]

    return add


def test_patients_keep_their_numbers_and_units_and_new_ones_get_the_next(bare):
    bare()
    both = bare()
    assert both["patient"].tolist() == ["5", "9", "10", "11"]
    assert both["unit"].tolist() == ["u0", "u3", "u1", "u1"]


def test_a_whole_list_needs_ids(bare):
    with pytest.raises(InputError, match="has no ids"):
        bare(IS_WHOLE_LIST=True)
