"""Intakes, hazard, risk and targets. No source prints a worked example, so expected values are worked out here."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from risk_samples import BENZENE, assess_benzene

import gsac_xl
from gsac_xl import da_event, skin_b, skin_t_star, skin_tau
from gsac_xl.models import effects, risk

PATHWAYS = [pathway.name for pathway in risk.RISK_PATHWAYS]
EXPOSURE = (73, 7, 50, 2555)


def close(value):
    return pytest.approx(value, rel=1e-10, abs=0)


def test_each_intake_equation():
    assert gsac_xl.intake_inhalation(3, 0.5, 10, *EXPOSURE, 0.5) == close(7.5 / 250)
    assert gsac_xl.intake_ingestion(40, 100, *EXPOSURE, 0.5, 0.1) == close(2e-4 / 250)
    assert gsac_xl.intake_skin_soil(40, 2000, 0.2, 0.1, *EXPOSURE) == close(1.6e-3 / 250)
    assert gsac_xl.intake_skin_hawley(40, 2000, 0.2, 0.01, 10, *EXPOSURE) == close(2.4e-4 / 250)
    assert gsac_xl.intake_skin_water(3e-6, 2, 5000, *EXPOSURE) == close(0.03 / 250)


def test_t_star_on_both_sides_of_its_branch():
    assert skin_t_star(0.6, 2) == close(4.8)
    c = 7 / 6  # at B = 1
    b = 8 / math.pi - c
    assert skin_t_star(1, 2) == close(12 * (b - math.sqrt(b**2 - c**2)))


@pytest.mark.parametrize("kp", [0.01, 0.5])
def test_da_event_on_both_sides_of_t_star(kp):
    ratio, tau = skin_b(kp, 169), skin_tau(169)
    t_star = skin_t_star(ratio, tau)
    assert ratio == close(5 * kp)

    def dose(hours):
        return da_event(1e6, hours, mw=169, kp=kp, fa=0.5) / (0.5 * kp)

    assert dose(t_star) == close(2 * math.sqrt(6 * tau * t_star / math.pi))
    later = t_star * 1.001
    assert dose(later) == close(later / (1 + ratio) + 2 * tau * (1 + 3 * ratio + 3 * ratio**2) / (1 + ratio) ** 2)
    assert dose(later) == pytest.approx(dose(t_star), rel=0.03)  # the two forms were fitted to meet there


def test_every_pathway_from_concentration_to_risk():
    found = assess_benzene(gut_absorption=0.5, bioaccessibility=0.8, frequency_water=14.6, frequency_excavation=36.5)
    breathed = {"indoor": 5, "outdoor": 1, "excavation": 2 / 2}
    expected = {
        "soil_swallowed": (2 * 100e-6 * 0.8, 0.004, 0.05),
        "soil_skin": (2 * 2000 * 0.2e-6 * 0.01, 0.002, 0.1),
        "water_skin": (da_event(500, 0.5, 2.13, 78.11) * 2 * 5000 / 5, 0.002, 0.1),
        **{
            f"{medium}_{place}": (found[f"air_{medium}_{place}"] * volume, 0.01, 0.02)
            for medium in ("soil", "water")
            for place, volume in breathed.items()
        },
    }
    for name, (daily, dose, slope) in expected.items():
        assert found[f"cdi_{name}"] == close(daily / 250), name
        assert found[f"hq_{name}"] == close(daily / 250 / dose), name
        assert found[f"risk_{name}"] == close(daily / 2500 * slope), name  # 7 years of 70
    for effect in effects.EFFECTS:
        assert found[f"{effect}_total"] == close(sum(found[f"{effect}_{name}"] for name in PATHWAYS))
        assert found[f"{effect}_total_note"] == ""


def test_hawley_is_used_for_organics_only():
    hawley = {"skin_method": "Hawley", "age_group": "adult", "time_on_skin": 8}
    assert assess_benzene(**hawley)["cdi_soil_skin"] == close(2 * 2000 * 0.2e-6 * 0.005 * 8 * 0.15 / 250)
    assert assess_benzene(**hawley | {"age_group": None})["lacks_soil_skin"] == "age_group or absorption_rate"
    metal = assess_benzene(**hawley, organic="no")
    assert metal["cdi_soil_skin"] == close(2 * 2000 * 0.2e-6 * 0.001 / 250)
    assert risk.NOT_HAWLEY in metal["warnings"]


def test_a_metal_with_a_molecular_weight_is_still_a_metal():
    assert assess_benzene(organic="no")["unit_da_event"] == close(1e-3 * 0.001 * 0.5)


@pytest.mark.parametrize(
    ("missing", "left_out"),
    [
        ("ingestion_rate", 1),
        ("mw", 1),
        ("log_kow", 1),
        ("time_indoors", 2),
        ("koc", 3),
        ("reference_dose_oral", 3),
        ("conc_water", 4),
        ("henry", 6),
    ],
)
def test_what_is_missing_is_not_assessed_and_the_total_says_so(missing, left_out):
    whole, found = assess_benzene(), assess_benzene(**{missing: None})
    assessed = [name for name in PATHWAYS if not math.isnan(found[f"hq_{name}"])]
    assert len(assessed) == 9 - left_out
    assert found["hq_total"] == close(sum(whole[f"hq_{name}"] for name in assessed))
    assert found["hq_total_note"] == f"Leaves out {left_out} of 9 pathways."


def test_a_target_needs_no_measurement_and_says_what_it_leaves_out():
    assert assess_benzene(conc_soil=None)["target_soil"] == assess_benzene()["target_soil"]
    found = assess_benzene(reference_dose_inhal=None, slope_factor_oral=None, slope_factor_inhal=None)
    assert math.isnan(found["risk_total"])
    assert found["target_soil"] == found["target_soil_hq"]
    assert found["target_soil_note"] == (
        "The hazard target leaves out 3 of 5 pathways. No cancer target. " + effects.LIMITS["soil"]
    )


def test_no_exposure_is_zero_and_sets_no_limit():
    found = assess_benzene(time_indoors=0, time_outdoors=0, time_in_excavation=0, events_per_day=0)
    assert (found["hq_water"], found["target_water"]) == (0, math.inf)


def test_a_risk_beyond_the_linear_model_is_flagged():
    assert assess_benzene(slope_factor_inhal=1000)["warnings"] == risk.HIGH_RISK


def scaled(value):
    return st.floats(-2, 2).map(lambda power: value * 10**power)


@given(
    st.fixed_dictionaries(
        {
            **{name: scaled(BENZENE[name]) for name in ("conc_soil", "conc_water", "henry", "koc")},
            **{name: st.none() | scaled(BENZENE[name]) for name in ("reference_dose_inhal", "slope_factor_inhal")},
            "t_event_h": st.floats(0.01, 12),
            "log_kow": st.floats(-1, 6),
            "exposure_duration": st.floats(0.1, 70),
            "depth_cm": st.floats(5, 290),
            "organic": st.sampled_from(["yes", "no"]),
        }
    ),
    st.sampled_from(["soil", "water"]),
    st.sampled_from(["hq", "risk"]),
)
def test_forward_then_backward_returns_the_starting_concentration(inputs, medium, effect):
    start, reached = inputs[f"conc_{medium}"], assess_benzene(**inputs)[f"{effect}_{medium}"]
    accepted = min(reached, {"hq": 100, "risk": 0.01}[effect])  # the highest that may be chosen
    target = assess_benzene(**inputs, **{f"target_{effect}": accepted})[f"target_{medium}_{effect}"]
    assert target * reached / accepted == close(start)
    assert gsac_xl.target_concentration(target, accepted, reached) == close(start)
