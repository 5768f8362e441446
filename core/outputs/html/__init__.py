"""The building blocks of one self-contained HTML page that prints well.

Every block is `Markup`. Plain strings are escaped wherever they are put, so users' text stays text.
"""
