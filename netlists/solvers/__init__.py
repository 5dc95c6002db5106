"""The network solvers. Each sees a circuit and nothing else, and none calls another."""
