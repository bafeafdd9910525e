"""A week's roster from a CSV file, through pandas. Wages have cents, and the cost is broken down by rule."""

import sys
from pathlib import Path

import pandas as pd

import propsolve as ps

path = sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("staff.csv")
staff = pd.read_csv(path, index_col="name")
DAYS = "Mon Tue Wed Thu Fri Sat Sun".split()
NEEDED = pd.Series({"early": 2, "late": 2, "night": 1}).rename_axis("shift")

m = ps.Model()
works = m.bool_vars(keys=pd.MultiIndex.from_product([staff.index, DAYS, NEEDED.index], names=["name", "day", "shift"]))
on_duty = works.groupby(["name", "day"]).sum()
shifts = works.groupby("name").sum()
m.add(on_duty <= 1, works.groupby(["day", "shift"]).sum() >= NEEDED)
m.add((works * staff["senior"]).groupby("day").sum() >= 1)
nights, earlies = (works.xs(shift, level="shift").unstack()[DAYS] for shift in ("night", "early"))
m.add(nights.shift(axis=1)[DAYS[1:]] + earlies[DAYS[1:]] <= 1)

m.add_soft(shifts == staff["contract"], weight=staff["wage"] * 0.5, per_unit=True, name="contracts")
m.add_soft((on_duty[name, day] == 0 for name, day in staff["day_off"].items()), weight=40, name="days off")
m.add_soft(nights.sum(axis=1) <= 1, weight=12.5, per_unit=True, name="nights")
m.minimize((shifts * staff["wage"]).sum())

result = m.solve(time_limit=30)
print(result.status, "wages", result.objective, "penalties", result.penalties)
print(result[works].loc[lambda taken: taken == 1].reset_index("shift")["shift"].unstack(fill_value="-")[DAYS])
