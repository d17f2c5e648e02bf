"""The library on a networkx graph: two crews on a grid of streets."""

import networkx as nx

import openshop

streets = nx.grid_2d_graph(6, 6)
nx.set_edge_attributes(streets, 3, "minutes")
jobs = [
    {"id": "school", "location": (0, 1), "durations": [20, 35]},
    {"id": "clinic", "location": (4, 0), "durations": [30, 10]},
    {"id": "mill", "location": (5, 5), "durations": [15, 25]},
]

instance = openshop.from_networkx(streets, jobs, time="minutes")
solution = openshop.solve(instance)
print(solution.status, solution.makespan, "from", solution.depot)
for route in solution.to_dict()["routes"]:
    print(route["machine"], [(step["job"], step["start"]) for step in route["steps"]])
print("feasible:", openshop.verify(instance, solution).feasible)
