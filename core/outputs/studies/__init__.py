"""Studies as tables, layers and reports."""
