"""An assignment as layers, words and a report. Patients appear by their ids alone."""
