"""Inputs that several test modules use."""

from decimal import Decimal
from pathlib import Path

import pytest

from gsac_xl import data
from gsac_xl.assessment import sniffer
from gsac_xl.assessment.records import Record

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
BAP_CSV = data.FOLDER / "examples" / "sniffer-bap.csv"
GARDEN, NO_GARDEN = "residential with plant uptake", "residential without plant uptake"
BAP = {
    "substance": "Benzo(a)pyrene",
    "organic": "yes",
    "hcv_oral": 2e-5,
    "threshold_oral": "no",
    "mdi_oral": 0,
    "hcv_inhal": 7e-8,
    "threshold_inhal": "no",
    "mdi_inhal": 0,
    "dermal_abs": 0.13,
    "henry": 1.86e-5,
    "log_kow": 6.11,
    "koc": 1023293,
    "d_air": 4.3e-6,
    "d_water": 9e-10,
    "mw": 252.32,
    "vapour_pressure": 1.6e-7 * 101325 / 760,
}
WORKER_SKIN = {
    "body_weight": 46.4,
    "averaging_time": 15695,
    "adherence_outdoor": 0.14,
    "adherence_indoor": 0.14,
    "skin_area_outdoor": 400,
    "skin_area_indoor": 400,
    "dust_fraction": 0.5,
    "exposure_frequency": 170,
    "exposure_duration": 43,
}


def assess_bap(land_use=GARDEN, **changes):
    return sniffer.assess([Record("test", BAP | changes)], [land_use], {})


def printed(text):
    """Equal to a published figure at the precision at which it was printed."""
    return pytest.approx(float(text), rel=0, abs=0.5000001 * 10.0 ** Decimal(text).as_tuple().exponent)
