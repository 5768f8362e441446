"""From the tables of nurses and patients to an assignment problem."""
