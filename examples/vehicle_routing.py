"""Vehicle routing with time windows: vans leave node 0, and serve each customer within its window."""

import math
import random

import propsolve as ps

rng = random.Random(1)
PLACES = [(50, 50)] + [(rng.randrange(100), rng.randrange(100)) for _ in range(15)]
DEMANDS = [0] + [rng.randint(5, 25) for _ in PLACES[1:]]
WINDOWS = [(0, 480)] + [(opens, opens + 90) for opens in rng.choices(range(60, 300), k=15)]
MINUTES = [[round(math.dist(here, there)) for there in PLACES] for here in PLACES]

m = ps.Model()
vans = ps.Vehicle(depot=0, count=5, capacity=80)
fleet = m.fleet(vans, range(1, len(PLACES)), travel=MINUTES, service=10, windows=WINDOWS, demands=DEMANDS)
m.minimize(fleet.cost)

result = m.solve(time_limit=30)
print(result.status, result.objective)
for tour in fleet.tours(result):
    print(0, *tour.stops, 0)
