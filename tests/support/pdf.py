"""What a PDF says and shows."""

import subprocess
import unicodedata

from qgis.PyQt.QtGui import QImage


def pages_of(path):
    """The lines of real text on each page, from the top down."""
    text = subprocess.run(
        ["pdftotext", "-layout", path, "-"], capture_output=True, check=True
    ).stdout
    pages = unicodedata.normalize("NFKC", text.decode()).split("\f")[:-1]  # fonts may join "fi"
    return [
        [" ".join(line.split()) for line in page.splitlines() if line.strip()] for page in pages
    ]


def picture_of(path, page):
    """A page, counted from 1, as a small image."""
    command = ["pdftoppm", "-png", "-r", "40", "-f", str(page), "-l", str(page), path]
    return QImage.fromData(subprocess.run(command, capture_output=True, check=True).stdout)
