"""Takes a BIF file, and prints pyAgrum's least ms for all marginals; or with a table of cases, for one iteration of EM."""

import os
import signal
import sys
import time

import pyagrum

LIMIT = 15
pyagrum.setNumberOfThreads(1)
network = pyagrum.loadBN(sys.argv[1])


def marginals():
    engine = pyagrum.LazyPropagation(network)
    engine.makeInference()
    return [engine.posterior(node) for node in network.nodes()]


def em(iterations):
    learner = pyagrum.BNLearner(sys.argv[2], network, ["?"])
    learner.useSmoothingPrior(0.01)
    learner.useEM(1e-12)
    learner.EMsetMaxIter(iterations)
    began = time.perf_counter()
    learner.learnParameters(network.dag())
    return 1000 * (time.perf_counter() - began), learner.EMnbrIterations()


if len(sys.argv) > 2:
    (few, first), (many, second) = em(1), em(2)
    print((many - few) / (second - first))
elif os.fork():
    # A run that is stopped at the limit counts as taking that long.
    status = os.waitstatus_to_exitcode(os.wait()[1])
    if status != -signal.SIGALRM:
        sys.exit(status)
    print(1000 * LIMIT)
else:
    signal.alarm(LIMIT)
    times = []
    while sum(times) < 0.5:
        began = time.perf_counter()
        marginals()
        times.append(time.perf_counter() - began)
    print(1000 * min(times))
