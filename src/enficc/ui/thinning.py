"""Millions of samples as the few that a screen can show, with every highest and lowest among them."""

from dataclasses import dataclass

import numpy as np

from enficc.base.channels import Floats, Ints

_BLOCK = 64


@dataclass(frozen=True)
class Bands:
    """A row for each slice of time that has samples. Both extremes are NaN where none of them has a value."""

    first_s: Ints
    last_s: Ints
    lowest: Floats
    highest: Floats


@dataclass(frozen=True)
class Line:
    """Samples, with the extremes of each block of them so that decades need no pass over them all."""

    stamps_s: Ints
    values: Floats
    block_lowest: Floats
    block_highest: Floats

    @classmethod
    def of(cls, stamps_s: Ints, values: Floats) -> "Line":
        firsts = np.arange(0, len(values), _BLOCK)
        return cls(stamps_s, values, np.fmin.reduceat(values, firsts), np.fmax.reduceat(values, firsts))

    def count(self, start_s: int, end_s: int) -> int:
        first, stop = np.searchsorted(self.stamps_s, [start_s, end_s])
        return int(stop - first)

    def bands(self, start_s: int, end_s: int, slices: int) -> Bands:
        """From ``start_s`` up to ``end_s``. With few enough samples, each is a band of its own."""
        edges = np.searchsorted(self.stamps_s, np.linspace(start_s, end_s, slices + 1).round().astype(np.int64))
        first, stop = edges[0], edges[-1]
        if stop - first <= 2 * slices:
            stamps_s, values = self.stamps_s[first:stop], self.values[first:stop]
            return Bands(stamps_s, stamps_s, values, values)
        edges = np.unique(edges)
        if np.diff(edges)[1:-1].min(initial=_BLOCK * 4) < _BLOCK * 4 or len(edges) < 4:
            lowest, highest = (pick.reduceat(self.values[:stop], edges[:-1]) for pick in (np.fmin, np.fmax))
            return Bands(self.stamps_s[edges[:-1]], self.stamps_s[edges[1:] - 1], lowest, highest)
        return self._by_blocks(edges)

    def _by_blocks(self, edges: Ints) -> Bands:
        """The inner edges move to those of blocks. The two outer slices are read sample by sample."""
        blocks = np.concatenate([[-(-edges[1] // _BLOCK)], edges[2:-1] // _BLOCK])
        edges = np.concatenate([edges[:1], blocks * _BLOCK, edges[-1:]])
        head, tail = self.values[edges[0] : edges[1]], self.values[edges[-2] : edges[-1]]
        lowest, highest = (
            np.concatenate(
                [[pick.reduce(head)], pick.reduceat(extremes[: blocks[-1]], blocks[:-1]), [pick.reduce(tail)]]
            )
            for pick, extremes in ((np.fmin, self.block_lowest), (np.fmax, self.block_highest))
        )
        return Bands(self.stamps_s[edges[:-1]], self.stamps_s[edges[1:] - 1], lowest, highest)


def one_to_a_cell(x: Floats, y: Floats, cells: int) -> Ints:
    """The rows of a scatter to draw: one in each cell of a square grid that has any, so that no outlier is lost."""
    column, row = (((axis - axis.min()) / (np.ptp(axis) or 1) * (cells - 1)).astype(np.int64) for axis in (x, y))
    taken = np.full(cells * cells, -1)
    taken[column * cells + row] = np.arange(len(x))
    return taken[taken >= 0]
