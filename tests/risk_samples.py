"""A site, a receptor and a substance for the tests of forward risk. The values are for testing only."""

from gsac_xl.assessment import risk
from gsac_xl.assessment.records import Record

BENZENE = {
    "substance": "Benzene",
    "organic": "yes",
    "conc_soil": 2,
    "conc_water": 0.5,
    "reference_dose_oral": 0.004,
    "reference_dose_inhal": 0.01,
    "slope_factor_oral": 0.05,
    "slope_factor_inhal": 0.02,
    "henry": 0.22,
    "koc": 38,
    "d_air_cm2_s": 0.093,
    "d_water_cm2_s": 1.1e-5,
    "solubility": 1780,
    "mw": 78.11,
    "log_kow": 2.13,
}
# 73 days a year and 50 kg make every intake its daily amount over 250.
RECEPTOR = {
    "body_weight": 50,
    "exposure_duration": 7,
    "exposure_frequency": 73,
    "inhalation_rate": 0.5,
    "time_indoors": 10,
    "time_outdoors": 2,
    "time_in_excavation": 4,
    "ingestion_rate": 100,
    "skin_area_soil": 2000,
    "adherence": 0.2,
    "skin_area_water": 5000,
    "events_per_day": 2,
    "t_event_h": 0.5,
}
EXCAVATION = {
    "excavation_depth_cm": 60,
    "excavation_wind_cm_s": 20,
    "excavation_mixing_cm": 150,
    "excavation_width_cm": 400,
}


def assess_benzene(**changes):
    """Benzene's values by name. None removes an input."""
    given = {name: value for name, value in (BENZENE | RECEPTOR | EXCAVATION | changes).items() if value is not None}
    assessment = risk.assess([Record("test", given)])
    return {name: assessment.per_case(name)[0] for name in vars(assessment.values)}
