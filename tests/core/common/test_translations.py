"""Every text has its French and its Spanish. `scripts/translations.py` tells how to add them."""

import pytest
import translations


@pytest.mark.parametrize("language", ["es", "fr"])
def test_no_text_is_untranslated_stale_or_malformed(language):
    assert translations.faults(translations.texts(), translations.read(language)) == []
