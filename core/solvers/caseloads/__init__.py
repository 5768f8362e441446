"""Patients to nurses by minutes of care and travel, evened against the nurses' hours."""
