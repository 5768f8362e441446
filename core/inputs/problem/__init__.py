"""From a territory and settings to a districting problem."""
