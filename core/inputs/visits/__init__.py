"""Where the visits of a day take place: inside their units, or at the patients' points."""
