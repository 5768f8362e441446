"""The forms, editors and bar chart that the wizard and the editing panel share."""
