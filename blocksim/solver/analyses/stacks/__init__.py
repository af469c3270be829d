"""The steps of `wall` where it changes with height, and is solved in 3D as a stack of levels."""
