"""Tables on a report's page."""

from care_districts.core.interface.results import Column
from care_districts.core.outputs.html.tables import table


def test_a_short_label_stays_on_one_line_and_a_long_one_may_wrap():
    long = "The team of the valleys in the north-east"
    html = table([Column("name", "District", "text", ["District 12", long])])
    assert '<td class="unbroken">District 12</td>' in html
    assert f"<td>{long}</td>" in html
