"""From census tables and patients to visits and minutes of care."""
