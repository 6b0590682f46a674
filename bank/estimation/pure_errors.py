"""The errors to expect of the estimates for a compound that is no hydrocarbon, from scripts/estimation_accuracy.py."""

from .worksheet import Worksheet

# By a property and its error for a hydrocarbon: the error without hydrogen bonds, then with them.
_ERRORS = {
    ("boiling_point", "3 %"): ("3 %", "8 %"),
    ("critical_temperature", "0.5 %"): ("1 %", "3 %"),
    ("critical_temperature", "3 %"): ("3 %", "8 %"),
    ("critical_pressure", "4 %"): ("4 %", "7 %"),
    ("critical_volume", "3 %"): ("4 %", "3 %"),
    ("acentric_factor", "4 %"): ("6 %", "20 %"),
    ("boiling_volume", "3 %"): ("3 %", "4 %"),
    ("entropy_of_vaporisation", "2 %"): ("4 %", "19 %"),
    ("vapour_pressure", "2 %"): ("3 %", "14 %"),
    ("vapour_pressure", "7 %"): ("8 %", "23 %"),
    ("vapour_pressure", "16 %"): ("26 %", "80 %"),
    ("heat_of_vaporisation", "3 %"): ("3 %", "12 %"),
    ("density", "1 %"): ("1 %", "5 %"),
    ("enthalpy_departure", "4 %"): ("7 %", "20 %"),
    ("entropy_departure", "2 %"): ("6 %", "13 %"),
    ("solubility_parameter", "2 %"): ("2 %", "10 %"),
    ("conductivity", "9 %"): ("15 %", "17 %"),
    ("surface_tension", "5 %"): ("7 %", "7 %"),
    ("viscosity", "15 %"): ("14 %", "79 %"),
    ("liquid_cp", "2 %"): ("4 %", "19 %"),
    ("absolute_entropy", "11 %"): ("10 %", "16 %"),
}


def allow_for_kind(sheet: Worksheet, bonded: bool) -> None:
    atoms = sheet.values.get("atoms", {})
    if atoms.keys() == {"C", "H"} and not bonded:
        return
    estimated = {name: found for name, found in sheet.estimates.items() if (name, found.expected_error) in _ERRORS}
    for name, found in estimated.items():
        sheet.estimates[name] = found._replace(expected_error=_ERRORS[name, found.expected_error][bonded])
    if estimated and atoms and "C" not in atoms:
        sheet.doubt("the estimates are for organic liquids, and their errors were measured on those.")
