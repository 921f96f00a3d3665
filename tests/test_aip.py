"""The closed form against bisection of the original equation in 60-digit arithmetic."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gsac_xl import aip_case, gac_aip
from gsac_xl.core import kernel


def bisect(*case):
    with mpmath.workdps(60):
        a, b, c, d, e, g, f, h = (mpmath.inf if value is None else mpmath.mpf(value) for value in case)

        def exceeds(x):
            u, y = a * x, b * x + c * min(x, h)
            oral_left, inhaled_left = d - (u if g > d / 2 else g), e - (y if f > e / 2 else f)
            return oral_left <= 0 or inhaled_left <= 0 or u / oral_left + y / inhaled_left >= 1

        low, high = mpmath.mpf("1e-30"), mpmath.mpf("1e40")
        if not exceeds(high):
            return math.inf
        for _ in range(64):
            middle = mpmath.sqrt(low * high)
            low, high = (low, middle) if exceeds(middle) else (middle, high)
        return float(high)


def random_cases(count):
    random = np.random.default_rng(2010)

    def spread(low, high, zeros=0.0):
        return 10 ** random.uniform(low, high, count) * (random.random(count) >= zeros)

    d, e = spread(-6, 0), spread(-8, 0)
    g, f = (hcv * random.choice([0, 0.2, 0.5, 0.5000001, 0.8, 3], count) for hcv in (d, e))
    return spread(-9, -2, 0.15), spread(-18, -6, 0.15), spread(-10, -1, 0.15), d, e, g, f, spread(-2, 5)


def test_every_regime_matches_the_root_finder():
    cases = random_cases(2500)
    roots = gac_aip(*cases)
    np.testing.assert_allclose(roots, [bisect(*case) for case in zip(*cases, strict=True)], rtol=1e-9, atol=0)
    regimes = set(zip(aip_case(*cases[3:7]), np.where(np.isinf(roots), 2, roots > cases[7]), strict=True))
    assert len(regimes) == 4 * 3  # each background case: below saturation, above it, and with no root


def magnitudes(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


def rates(low, high):
    return st.just(0.0) | magnitudes(low, high)


BACKGROUND = st.sampled_from([0, 0.5]) | st.floats(0, 2)


@settings(max_examples=300)
@given(rates(-9, -2), rates(-18, -6), rates(-10, -1), magnitudes(-6, 0), magnitudes(-8, 0), BACKGROUND, BACKGROUND)
def test_uncapped_scalars_match_the_root_finder(a, b, c, d, e, oral_share, inhaled_share):
    case = (a, b, c, d, e, oral_share * d, inhaled_share * e, None)
    assert gac_aip(*case) == pytest.approx(bisect(*case), rel=1e-9, abs=0)


def test_exactly_half_counts_in_full_and_is_the_more_protective():
    at_half, above = (gac_aip(1e-4, 0, 1e-4, 0.1, 0.1, g, g) for g in (0.05, math.nextafter(0.05, 1)))
    assert at_half == pytest.approx(250)
    assert above == pytest.approx(1000 / 3)


def test_no_root():
    assert gac_aip(0, 0, 0, 0.1, 0.1) == math.inf
    assert gac_aip(0, 0, 1e-3, 0.1, 0.1, c_sat=99) == math.inf
    assert gac_aip(0, 0, 1e-3, 0.1, 0.1, c_sat=100) == pytest.approx(100)


@pytest.mark.parametrize("vapour", [0, 1e-3])
def test_an_infinite_saturation_limit_is_no_cap(vapour):
    assert gac_aip(1e-5, 0, vapour, 0.1, 0.1, c_sat=math.inf) == gac_aip(1e-5, 0, vapour, 0.1, 0.1)


@pytest.mark.parametrize("arrays", [range(8), [0], [1, 2], [3, 6], [5], [7], range(7)], ids=str)
@pytest.mark.parametrize("others", [(1e-5, 1e-9, 1e-3, 0.1, 0.1, 0.07, 0.01, 30), (0, 0, 0, 1, 1, 0, 0, None)])
def test_large_arrays_give_exactly_what_small_ones_do(arrays, others):
    size = 2 * kernel.BLOCK + 17
    cases = [column if index in arrays else others[index] for index, column in enumerate(random_cases(size))]
    pieces = [
        gac_aip(*(each[start : start + 5000] if np.ndim(each) else each for each in cases))
        for start in range(0, size, 5000)
    ]
    np.testing.assert_array_equal(gac_aip(*cases), np.concatenate(pieces))


def test_a_large_grid_broadcasts():
    oral, limits = np.geomspace(1e-8, 1e-3, 300), np.geomspace(1, 1e4, 400)[::2]
    grid = gac_aip(oral[:, None], 1e-9, 1e-4, 0.1, 0.1, c_sat=limits)
    np.testing.assert_array_equal(grid, [gac_aip(rate, 1e-9, 1e-4, 0.1, 0.1, c_sat=limits) for rate in oral])
