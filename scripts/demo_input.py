"""Write the demo's input: Georgia's counties (US Census, 1990), as libpysal ships them.

The demand is made up: each day, one in a hundred people aged 65 or more has a 30-minute visit.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

import geopandas as gpd


def write(destination: Path) -> None:
    libpysal = find_spec("libpysal")
    if libpysal is None or libpysal.origin is None:
        raise SystemExit("libpysal is missing: run 'make setup'.")
    source = Path(libpysal.origin).parent / "examples" / "georgia" / "G_utm.shp"
    counties = gpd.read_file(source).set_crs("EPSG:26916", allow_override=True)
    elderly = (counties["TotPop90"] * counties["PctEld"] / 100).round()
    columns = {"county": counties["AreaKey"], "elderly": elderly, "care_min": elderly * 0.3}
    destination.parent.mkdir(parents=True, exist_ok=True)
    gpd.GeoDataFrame(columns, geometry=counties.geometry).to_file(destination)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
