"""Patients to nurses, after Hertz and Lahrichi (2009)."""
