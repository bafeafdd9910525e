"""A week with a plan: make it and save it, repair it in another process when a press breaks down, and say why a rush
order cannot be done."""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import propsolve as ps

HORIZON, PRESSES = 600, ("north", "south")
NOW, REPAIRED = 40, 90


def print_shop(jobs: range) -> tuple[ps.Model, dict[str, ps.Interval], dict[str, list[ps.Interval]]]:
    """Each job is printed on either press, and then bound."""
    m, tasks = ps.Model(), {}
    on: dict[str, list[ps.Interval]] = {name: [] for name in (*PRESSES, "binder")}
    delays = []
    for job in jobs:
        rng = random.Random(job)
        printing = tasks[f"print {job}"] = m.interval_var((0, HORIZON), (1, 20), name=f"print {job}")
        for press in PRESSES:
            on[press].append(m.interval_var(printing.start, rng.randint(6, 14), present=m.bool_var(f"{job} {press}")))
        binding = tasks[f"bind {job}"] = m.interval_var((0, HORIZON), rng.randint(2, 6), name=f"bind {job}")
        on["binder"].append(binding)
        m.add(ps.Alternative(printing, [on[press][-1] for press in PRESSES]), printing.end <= binding.start)
        delays.append(ps.Max(0, binding.end - rng.randint(20, 120)))
    for name, own in on.items():
        m.add(ps.NoOverlap(own), name=f"one job at a time: {name}")
    m.minimize(ps.Sum(delays))
    return m, tasks, on


def replan(path: Path) -> None:
    """The model is built anew, with a job more."""
    plan = json.loads(path.read_text())
    m, tasks, on = print_shop(range(25))
    begun = [name for name in tasks if name in plan["tasks"] and plan["tasks"][name]["start"] < NOW]
    rest = [task for name, task in tasks.items() if name not in begun]
    m.keep(plan, [tasks[name] for name in begun], name="what has begun")
    moved = m.keep(plan, rest, weight=3)
    m.add((task.start >= NOW for task in rest), name="the past is past")
    m.add((each.present.implies((each.start < NOW) | (each.start >= REPAIRED)) for each in on["north"]), name="repair")
    result = m.solve(work_limit=10**8)
    print(f"after the breakdown: {result.status}, cost {result.objective}, {result[moved]} of {len(rest)} tasks moved")

    m.add(tasks["bind 24"].end <= NOW + 5, name="rush order")
    conflict = m.explain(by="name")
    assert conflict is not None
    print("the rush order clashes with:", "; ".join(name for name in conflict.names if name != "rush order"))
    result = m.relax({"rush order": 1}, per_unit=True, work_limit=10**8)
    print(f"it must be {result.penalty} late")


if __name__ == "__main__":
    if sys.argv[1:]:
        replan(Path(sys.argv[1]))
    else:
        first = print_shop(range(24))[0].solve(work_limit=10**8)
        print(f"planned: {first.status}, cost {first.objective}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            (saved := Path(folder, "plan.json")).write_text(json.dumps(first.to_dict()))
            subprocess.run([sys.executable, __file__, saved], check=True)
