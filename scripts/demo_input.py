"""Write the demo's input, the sample map: demo_input.py MAP.gpkg"""

import sys
from pathlib import Path

from care_districts.core.sample import write_counties

if __name__ == "__main__":
    write_counties(Path(sys.argv[1]))
