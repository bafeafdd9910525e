"""A week's roster from a CSV file, through pandas. Wages have cents, and the cost is broken down by rule."""

import sys
from pathlib import Path

import pandas as pd

import propsolve as ps

DAYS = "Mon Tue Wed Thu Fri Sat Sun".split()
NEEDED = pd.Series({"early": 2, "late": 2, "night": 1}).rename_axis("shift")
MONEY, WHOLE = r"\d+([.,]\d\d?|[.,]\d+E\+\d+)?", r"\d+(\.0+)?"  # 1,200 and 1.200 could be thousands
CELLS = {"name": ".+", "wage": MONEY, "contract": WHOLE, "senior": r"[01](\.0+)?", "day_off": "|".join(DAYS)}
path = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).with_name("staff.csv"))
try:  # as spreadsheets save it: a title, any separator, padding, empty rows and decimal commas
    title = ["wage" in line.lower() for line in path.read_text("utf-8-sig").splitlines()].index(True)
    staff = pd.read_csv(path, sep=None, engine="python", skiprows=title, dtype=str, na_filter=False).fillna("")
    staff = staff.rename(columns=lambda name: name.strip(" \ufeff").lower().replace(" ", "_"))[list(CELLS)].map(
        str.strip
    )
except (OSError, ValueError, KeyError, TypeError) as error:
    sys.exit(f"{path} is no table in UTF-8 with the columns {', '.join(CELLS)}: {error}")
staff = staff[(staff != "").any(axis=1)].assign(day_off=lambda table: table["day_off"].str.rstrip(".").str.title())
wrong = [f"{key} is {cell!r}" for key in CELLS for cell in staff[key][~staff[key].str.fullmatch(CELLS[key])]]
if wrong or staff.empty or not staff["name"].is_unique:
    sys.exit(f"{path}: {', '.join(wrong) or 'each person needs one row'}. Write rows such as Ada,128.40,5,1,Sun")
staff = staff.set_index("name").replace(",", ".", regex=True).astype(dict.fromkeys(list(CELLS)[1:4], float))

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
