"""The parts of bench/run.

`programs` and `variants` are the tables. `build` turns a row of each into a Binary, as `recipe` does a user's
program. `measure` runs binaries in turns, `summary` reduces their samples to ratios, `goals` judges those,
and `report` and `chart` present them. `accesses` and `profile` explain a cost instead. `debian` fetches
source packages, and `libraries` and `binutils` know how to compile them.
"""
