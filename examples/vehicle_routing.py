"""Vehicle routing: vans and a truck leave place 0, and serve each customer within its window."""

import math
import random

import propsolve as ps

rng = random.Random(1)
PLACES = [(50, 50)] + [(rng.randrange(100), rng.randrange(100)) for _ in range(60)]
CUSTOMERS = range(1, len(PLACES))
DEMANDS = {customer: rng.randint(5, 25) for customer in CUSTOMERS}
WINDOWS = {customer: (opens := rng.randrange(60, 360), opens + 90) for customer in CUSTOMERS}
MINUTES = [[round(math.dist(here, there)) for there in PLACES] for here in PLACES]
VEHICLES = [
    ps.Vehicle(count=10, capacity=80, fixed_cost=40, max_duration=420, name="van"),
    ps.Vehicle(count=2, capacity=200, fixed_cost=60, breaks=[(180, 300, 30)], name="truck"),
]

m = ps.Model()
fleet = m.fleet(VEHICLES, CUSTOMERS, travel=MINUTES, service=10, windows=WINDOWS, demands=DEMANDS)
m.add(fleet.tour[1] == fleet.tour[2])  # any rule of your own
m.minimize(fleet.cost)

result = m.solve(time_limit=2)
print(result.status, result.objective)
for tour in fleet.tours(result):
    print(VEHICLES[tour.kind].name, *tour.stops)
