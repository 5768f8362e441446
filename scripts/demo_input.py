"""Write the demo's input, the sample map: demo_input.py MAP.gpkg"""

import sys
from pathlib import Path

from care_districts.core.jobs.sample_map import counties, write_layers

if __name__ == "__main__":
    write_layers(Path(sys.argv[1]), counties=counties())
