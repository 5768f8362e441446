"""Plans to choose between: their maps and figures side by side, and what moves between them."""
