"""Bearings, against their makers' ratings."""

from icebelt.project.line import Bearing
from icebelt.rules.machinery import shafting
from icebelt.rules.machinery.shafting import BALTIC_SAFETY, FATIGUE_SAFETY
from icebelt.rules.scantling import Working
from icebelt.stages.machinery.line_part import BALTIC, Part

LIFE_H = 40_000  # 4.5.5-10(2)
QUARTER = "The second span is the shorter, so the bearings' loads are a continuous beam's. With "
QUARTER += "the 25 % of the moment that Annex 1 allows for the shaft at the second bearing"


def assess_bearing(part: Part, keys: Bearing) -> None:
    polar = part.loads.polar
    part.only(True, "life_h")
    part.only(False, "fatigue_rating_kn")
    if polar and (keys.rolling or keys.life_h):
        with part.checking("life", "life L_10a", "h", part.clause("-10(2)")) as record:
            record(LIFE_H, part.given("life_h"), {"source": "the maker's, by ISO 281"})
    if keys.kind == "other":
        why = 'with kind = "other", on which the rule puts no load'
        part.ignore(why, "rating_kn", "fatigue_rating_kn", "static_kn")
    elif keys.kind == "thrust":
        _thrust(part)
    else:
        _radial(part, keys)


def _thrust(part: Part) -> None:
    loads, clause = part.loads, part.clause("-10(3)")
    part.ignore("on a thrust bearing", "static_kn")
    with part.checking("peak", "design thrust", "kN", clause) as record:
        S, rating = 1 if loads.polar else BALTIC_SAFETY, part.given("rating_kn")
        record(part.Tr, rating / S, {"rating_kn": rating, "S": S})
    clause = part.clause("-10(3)", failure=True)
    with part.checking("failure", "axial load at blade failure", "kN", clause) as record:
        record(part.Fex, part.given("rating_kn"), {"F_ex, kN": part.Fex, "S": 1})
    part.step("axial load")
    if not loads.polar:
        with part.checking("fatigue", "thrust amplitude", "kN", BALTIC) as record:
            working: Working = {"formula": "(T_r + 1.5·T_b)/2", "S": FATIGUE_SAFETY}
            record(part.thrust_amplitude, part.given("fatigue_rating_kn") / FATIGUE_SAFETY, working)
    if loads.propeller.keys.position == "pulling":
        part.context.results.warn(
            f"{part.key}: ice that strikes a pulling propeller's hub also loads this bearing, "
            "and is not in its checks."
        )


def _radial(part: Part, keys: Bearing) -> None:
    def check(name: str, label: str, clause: str, key: str, S: float, static: float) -> None:
        with part.checking(name, f"radial load {label}", "kN", clause) as record:
            force = part.Fex if name == "failure" else part.loads.force_kn
            moment, spans, rating = part.moment(force), part.bearings_m, part.given(key)
            share = shafting.carry_over(*spans)
            ice, other = (
                shafting.bearing_loads(moment, left, *spans)[keys.kind == "second"]
                for left in (share, shafting.SECOND_BEARING_SHARE)
            )
            working: Working = {"on the blade, kN": force, "M, kNm": moment}
            working |= {"share of M at the second bearing": share, "from it, kN": ice}
            record(ice + static, rating / S, working | {"static, kN": static, key: rating, "S": S})
            part.otherwise(name, QUARTER, S * (other + static) / rating)

    weight = keys.static_kn or 0
    clause = part.clause("-10(1)", failure=True)
    check("failure", "at blade failure", clause, "rating_kn", 1, weight)
    part.step("radial load")
    if not part.loads.polar:
        check("peak", "under the extreme loads", BALTIC, "rating_kn", BALTIC_SAFETY, weight)
        check("fatigue", "from the ice", BALTIC, "fatigue_rating_kn", FATIGUE_SAFETY, 0)
