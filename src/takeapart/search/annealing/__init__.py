"""Plans for large programs by simulated annealing, which is compiled and needs no linear program on the way."""
