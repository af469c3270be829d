"""Factorise a symmetric matrix: as a band where that is narrow and real, else by sparse LU."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import lapack

from blocksim.arrays import IntArray, ScalarArray, sums_by
from blocksim.solver.linear.multigrid import v_cycle
from blocksim.solver.linear.ordering import inverse

Factor = Callable[[ScalarArray], ScalarArray]
"""Solves the factorised system for a right-hand side."""

WIDEST_BAND = 130
"""Past this a sparse factor is about as quick, and takes far less memory."""


class Sparsity:
    """Where the entries of a symmetric matrix stand. It is found once, and serves every factor.

    `ranks` gives each unknown's row. Entry k adds to row first[k] and column second[k], and to
    the transpose of that, but only once on the diagonal. Where `many` real factors are kept at
    once, each is trimmed to the memory that it needs.
    """

    def __init__(
        self, first: IntArray, second: IntArray, ranks: IntArray, many: bool = False
    ) -> None:
        self._many = many
        self._ranks, self._order = ranks, inverse(ranks)
        self._low = np.minimum(first, second)
        self._reach = np.abs(first - second)
        self.band = int(self._reach.max()) + 1
        self._fill_reducing = False
        self._slots = None
        if self.band <= WIDEST_BAND:
            self._slots = (self._low * self.band + self._reach).astype(np.intp)

    def factorise(self, entries: ScalarArray, fixed: IntArray, exact: bool = True) -> Factor:
        """The factor of the matrix in which the `fixed` unknowns have the identity's rows.

        Where it need not be `exact`, a multigrid cycle stands in for it.
        """
        ranks, order = self._ranks, self._order
        rows = ranks[fixed]
        solve: Callable[[Any], ScalarArray]
        if exact:
            solve = self._banded(entries, rows) or self._sparse(entries, rows)
        else:
            solve = v_cycle(self._matrix(entries, rows), rows)
        return lambda load: solve(load.take(order)).take(ranks)

    def _banded(self, entries: ScalarArray, fixed: IntArray) -> Factor | None:
        if self._slots is None or entries.dtype.kind == "c":
            return None
        width = self.band
        flat = sums_by(self._slots, entries, width * len(self._ranks))
        band = flat.reshape(-1, width)
        if len(fixed):
            # Places before the first row wrap round into the band's unused corner.
            flat[(fixed * width)[:, None] - np.arange(width) * (width - 1)] = 0
            band[fixed] = 0
            band[fixed, 0] = 1
        factor, failed = lapack.dpbtrf(band.T, lower=1, overwrite_ab=1)
        if failed:
            return None
        return lambda load: lapack.dpbtrs(factor, load, lower=1, overwrite_b=1)[0]

    def _matrix(self, entries: ScalarArray, fixed: IntArray) -> Any:
        from scipy import sparse

        size = len(self._ranks)
        half = sparse.csr_array((entries, (self._low, self._low + self._reach)), shape=(size, size))
        free = np.ones(size, bool)
        free[fixed] = False
        if len(fixed):
            half.data *= free[half.indices] & free.repeat(np.diff(half.indptr))
        # Each row starts on the diagonal, which the transpose will double.
        filled = np.diff(half.indptr) > 0
        half.data[half.indptr[:-1][filled]] /= 2
        return half + half.T + sparse.diags_array(1.0 - free)

    def _sparse(self, entries: ScalarArray, fixed: IntArray) -> Factor:
        from scipy.sparse.linalg import splu

        # Narrow panels suit the small supernodes of a plane mesh, and need far less memory.
        factor = splu(
            self._matrix(entries, fixed).T,
            "NATURAL" if self._fill_reducing else "MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            relax=1,
            panel_size=1,
            options={"SymmetricMode": True},
        )
        if not self._fill_reducing:
            self._reorder(factor.perm_c)
        return _trimmed(factor) if self._many else factor.solve

    def _reorder(self, rows: IntArray) -> None:
        """Let later factors take over the order that the first one found."""
        first, second = rows[self._low], rows[self._low + self._reach]
        self._low, self._reach = np.minimum(first, second), np.abs(first - second)
        self._ranks = rows[self._ranks].astype(np.intp)
        self._order = inverse(self._ranks)
        self._fill_reducing, self._slots = True, None


def _trimmed(factor: Any) -> Factor:
    """A symmetric matrix's sparse LU, copied out of the far larger space that SuperLU reserves."""
    from pyamg.relaxation.relaxation import gauss_seidel

    lower, upper = factor.U.T, factor.L.T
    columns, rows = inverse(factor.perm_c), factor.perm_r.copy()

    def solve(load: ScalarArray) -> ScalarArray:
        # On a triangular matrix, one sweep in the right direction is exact.
        between, field = np.zeros((2, len(load)))
        gauss_seidel(lower, between, load.take(columns), sweep="forward")
        gauss_seidel(upper, field, between, sweep="backward")
        return field.take(rows)

    return solve
