from support.layers import column, grid, run


def test_evaluate_sums_each_district():
    units = grid(4, load=[1.0, 2.0, 3.0, 4.0], plan=[7, 7, 7, 9])
    result = run("evaluate", INPUT=units, CARE_FIELD="load", DISTRICT_FIELD="plan", TRAVEL=0)
    assert column(result["OUTPUT"], "district") == [7, 9]
    assert column(result["OUTPUT"], "total_min") == [6, 4]
    assert (result["STATUS"], result["RANGE"]) == ("tolerance_missed", 2)
