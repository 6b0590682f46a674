"""Write bank/data/compounds.json from the data in the `chemicals` package."""

import json
from pathlib import Path

import chemicals as c
import numpy as np
from chemicals import heat_capacity, iapws

from zirconia.bank.heat_capacity import fit_series, series_cp
from zirconia.bank.kernels.layout import R

IDS = {"hydrogen": "H2", "water": "H2O", "carbon monoxide": "CO", "carbon dioxide": "CO2", "methane": "CH4"}
IDS |= {"ethane": "C2H6", "propane": "C3H8", "nitrogen": "N2", "oxygen": "O2", "argon": "Ar"}
IDS |= {name: name for name in ("methanol", "ethanol", "ammonia", "hydrogen sulfide", "sulfur dioxide", "toluene")}
STEMS = "but pent hex hept oct non dec undec dodec tridec tetradec pentadec hexadec"
IDS |= {f"{stem}ane": f"n-{stem}ane" for stem in STEMS.split()}


def preferred(function, methods, cas, order):
    return function(cas, method=next(method for method in order if method in methods(cas)))


def cp_points(cas: str) -> tuple[np.ndarray, np.ndarray]:
    if cas == "7440-37-1":
        return np.geomspace(10, 6000, 80), np.full(80, 2.5 * R)
    row = heat_capacity.TRC_gas_data.loc[cas]
    T = np.geomspace(200 if cas == "7732-18-5" else row.Tmin, row.Tmax, 80).round(6)
    cp = np.array([heat_capacity.TRCCp(t, *(row[f"a{k}"] for k in range(8))) for t in T])
    if cas == "7732-18-5":  # IAPWS-95's own ideal gas, handing over to TRC's above its range
        own = np.array([R * (1 - tau**2 * iapws.iapws95_d2A0_dtau2(tau, 1.0)) for tau in 647.096 / T])
        cp = own + (cp - own) * (1 + np.tanh(np.log(T / 2000) / 0.3)) / 2
    return T, cp


records = []
for name, key in IDS.items():
    found = c.search_chemical(name)
    cas, atoms = found.CASs, c.simple_formula_parser(found.formula)
    T, cp = cp_points(cas)
    series = fit_series(T, cp, sum(atoms.values()))
    print(
        key,
        f"{np.abs(series_cp(series, T) / cp - 1).max():.2e}",
        series_cp(series, [10, 100, 3000, 6000]).round(),
    )
    records.append(
        {
            "id": key, "name": name, "formula": found.formula, "cas": cas, "atoms": atoms,
            "molar_mass": c.molecular_weight(atoms) / 1000,
            "critical_temperature": c.Tc(cas), "critical_pressure": c.Pc(cas), "critical_volume": c.Vc(cas),
            "acentric_factor": c.omega(cas), "boiling_point": c.Tb(cas), "freezing_point": c.Tm(cas),
            "enthalpy_of_formation": preferred(c.Hfg, c.Hfg_methods, cas, ("ATCT_G", "CRC", "API_TDB_G")),
            "standard_entropy": preferred(c.S0g, c.S0g_methods, cas, ("WEBBOOK", "CRC", "YAWS")),
            "cp_series": series, "cp_range": (T[0], T[-1]),
        }
    )  # fmt: skip
T, cp = (np.array(values[2:]) for values in heat_capacity.Cp_dict_JANAF_solid["7782-42-5"])
records.append(
    {
        "id": "C(s)", "name": "graphite", "formula": "C", "cas": "7782-42-5", "atoms": {"C": 1}, "solid": True,
        "molar_mass": c.molecular_weight({"C": 1}) / 1000, "critical_temperature": 1.0, "critical_pressure": 1e5,
        "critical_volume": 5.3e-6, "acentric_factor": 0.0, "enthalpy_of_formation": 0.0, "standard_entropy": 5.74,
        "cp_series": fit_series(T, cp, 1), "cp_range": (T[0], T[-1]),
    }
)  # fmt: skip
print(series_cp(records[-1]["cp_series"], [10, 100, 298.15, 1000]))
path = Path(__file__).parent.parent / "bank" / "data" / "compounds.json"
path.write_text("[\n" + ",\n".join(json.dumps(record) for record in records) + "\n]\n", encoding="utf-8")
