"""Runs the lines of docs/python.md as they stand, and checks their tours with NumPy."""

import re
from pathlib import Path

import numpy as np

names = {}
exec(re.search(r"```python\n(.*?)```", Path("docs/python.md").read_text(), re.DOTALL)[1], names)  # noqa: S102
cities, tours, solve = names["cities"], names["tours"], names["solve"]


def lengths(cities, tours):
    stops = np.take_along_axis(cities, tours[:, :, None], axis=1)
    return np.linalg.norm(stops - np.roll(stops, 1, axis=1), axis=2).sum(axis=1)


assert (np.sort(tours, axis=1) == np.arange(cities.shape[1])).all()
mean = lengths(cities, tours).mean()
assert 7.6 < mean < 7.95, mean  # the optimum of 100 cities in the unit square is about 7.76

# Other layouts in memory, and other types, give the same tours.
few = (cities[:3] * 1000).astype(np.int16)
for same in (np.asfortranarray(few), few.astype(">f4"), few.astype(np.float16)):
    assert (solve(same) == solve(few)).all()

one_way = np.array([[0, 9, 1], [1, 0, 9], [9, 1, 0]])
assert solve(one_way).tolist() == [[0, 2, 1]]
print(f"{len(tours)} tours, of mean length {mean:.3f}")
