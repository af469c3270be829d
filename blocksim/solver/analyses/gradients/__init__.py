"""The derivatives of λ_eq by the adjoint method, for `sensitivity` and the shape optimiser."""
