"""The steps of `dynamic`: the harmonic solve, its refinement, and the equivalent wall."""
