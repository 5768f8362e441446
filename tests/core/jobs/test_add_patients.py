import geopandas as gpd
import pandas as pd
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.jobs.dispatch import run_job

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
