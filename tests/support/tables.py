"""Table files for the engine's tests."""

import csv
import io

import openpyxl
import pandas as pd
import pyogrio

from care_districts.core.inputs.tables import fields
from care_districts.core.inputs.tables.read import read_table


def written(folder, text, name="table.csv", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


def table(folder, text, **options):
    return read_table(written(folder, text), **options)


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def xlsx(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def ods(path, header, *rows):
    pyogrio.write_dataframe(pd.DataFrame(rows, columns=header), path, driver="ODS")
    return path


def numbers(frame, column):
    return fields.amounts(frame, column, [str(row) for row in frame.index]).tolist()
