"""What kernels rely on in our changes to Numba's compiler."""

import math
import sys
from typing import NamedTuple

import numpy as np
import pytest

from solvers.jit import Kernel, helper
from solvers.jit.pipeline import KernelCompiler


class Ledger(NamedTuple):
    table: np.ndarray
    same_table: np.ndarray
    step: int


@helper
def _add_step(ledger, row, column):
    ledger.table[row, column] += ledger.step


def _book(ledgers, totals):
    for ledger in ledgers:
        _add_step(ledger, 1, 2)
        totals[-1] += ledger.same_table[1, 2]


def test_a_kernel_works_on_the_callers_arrays_and_lets_go_of_them():
    book = Kernel(_book, targetoptions={"nopython": True}, pipeline_class=KernelCompiler)
    table, totals = np.zeros((2, 3)), np.zeros(2)
    ledgers = Ledger(table, table, 1), Ledger(table, table, 10)
    holders = sys.getrefcount(table)
    for _ in range(2):
        book(ledgers, totals)
    assert table.tolist() == [[0, 0, 0], [0, 0, 22]]
    assert totals.tolist() == [0, 1 + 11 + 12 + 22]
    assert sys.getrefcount(table) == holders
    assert len(book.signatures) == 1


def _arithmetic(whole, real, small):
    extremes = min(whole, real), max(real, 1.5, whole), max(small[0], 0), min(whole, -2)
    return (*extremes, real**2, whole**3, real**-1, real**whole)


@pytest.mark.parametrize(("whole", "real"), [(3, 0.5), (-4, 7.25), (2, math.nan), (1, -math.inf)])
def test_extremes_and_powers_are_as_in_python(whole, real):
    small = np.array([whole], np.int32)
    expected = _arithmetic(whole, real, small)
    compiled = Kernel(_arithmetic, targetoptions={"nopython": True}, pipeline_class=KernelCompiler)
    assert compiled(whole, real, small) == pytest.approx(expected, nan_ok=True)
