"""Assigning patients to nurses in the dialog."""
