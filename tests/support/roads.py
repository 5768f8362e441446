"""How Sherbrooke marks its speeds and one-way streets."""

SHERBROOKE = {
    "SPEED_FIELD": "speed_kmh",
    "DIRECTION_FIELD": "oneway",
    "VALUE_FORWARD": "Même sens unique",
    "VALUE_BACKWARD": "Sens inverse",
    "VALUE_BOTH": "Pas de sens unique",
}
