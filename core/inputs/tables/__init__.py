"""Tables as people save them: CSV in any dialect, the sheets of a workbook, and archives."""
