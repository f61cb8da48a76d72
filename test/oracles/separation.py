"""Prints test/fixtures/separation.json: a random directed graph, and networkx's answers on d-separation."""

import json
import random

import networkx

random.seed(1)
parents = [sorted(random.sample(range(i), min(i, random.choice([0, 1, 1, 2, 2])))) for i in range(14)]
graph = networkx.DiGraph([(parent, child) for child, own in enumerate(parents) for parent in own])
graph.add_nodes_from(range(14))
questions = [random.sample(range(14), random.randint(2, 7)) for _ in range(80)]
print(json.dumps({"parents": parents, "questions": [" ".join(map(str, own)) for own in questions], "answers": [int(networkx.is_d_separator(graph, {a}, {b}, set(given))) for a, b, *given in questions]}))
