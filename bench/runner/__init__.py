"""The parts of bench/run.

`programs` and `variants` are the tables. `build` turns a row of each into a Binary, `measure` runs
binaries in turns, `summary` reduces their samples to ratios, and `report` presents those.
"""
