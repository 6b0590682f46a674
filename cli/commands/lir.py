"""Fit a dense fluid's table of temperature, pressure and density, and tabulate what follows from it.

Example: zirconia lir densities.csv --compound n-dodecane --temperature "70 degC" --pressure "50 MPa"
"""

import argparse

from ...bank.catalogue import compound
from ...bank.errors import ZirconiaError
from ...bank.estimation.lir import MODELS, fit_data, fluid_constants, isotherm_dicts, linear_isotherms
from ...bank.estimation.lir_display import coefficient_table, data_states, isotherm_table, model_table, state_table
from ...bank.estimation.lir_store import keep_lir, kept_lir
from ...bank.estimation.pvt import read_pvt
from ..estimation import add_known
from ..output import SOLVED, add_output_options, show, tell

_CONSTANTS = ("molar_mass", "critical_temperature", "critical_density")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="the table (default: the fit kept with --compound)")
    parser.add_argument("--compound", metavar="NAME", help="the bank's compound, for its molar mass and constants")
    parser.add_argument("--model", type=str.upper, choices=MODELS, help="(default: the best that the data allow)")
    parser.add_argument("--temperature", "-T", nargs="+", metavar="T", help="tabulate at these temperatures")
    parser.add_argument("--pressure", "-P", nargs="+", metavar="P", help="and at each of these pressures")
    parser.add_argument("--table", action="store_true", help="tabulate at the data's own points")
    parser.add_argument("--isotherms", action="store_true", help="give only the straight lines; one isotherm will do")
    parser.add_argument("--keep", action="store_true", help="keep the fit with --compound in your bank")
    add_output_options(parser)
    add_known(parser, _CONSTANTS)


def run(arguments: argparse.Namespace) -> int:
    if bool(arguments.temperature) != bool(arguments.pressure):
        raise ZirconiaError("give both --temperature and --pressure, or neither.")
    if arguments.compound is None and (arguments.keep or arguments.file is None):
        raise ZirconiaError("--keep needs --compound." if arguments.keep else "give a table, or --compound.")
    found = None if arguments.compound is None else compound(arguments.compound)
    M, Tc, rho_c = fluid_constants(found, *(getattr(arguments, name) for name in _CONSTANTS))
    fit = kept_lir(arguments.compound) if arguments.file is None else None
    if arguments.file is None and fit is None:
        raise ZirconiaError(f"no fit is kept with {arguments.compound}. Give a table, and --keep to keep its fit.")
    data = fit.data if fit else read_pvt(arguments.file, M)
    if arguments.isotherms:
        if not (lines := linear_isotherms(data, rho_c)):
            raise ZirconiaError("no isotherm has 3 or more points.")
        show(arguments, {"isotherms": isotherm_dicts(lines)}, [isotherm_table(lines)])
        return SOLVED
    if fit is None or arguments.model:
        fit = fit_data(data, arguments.model, Tc, rho_c, found)
    states = [fit.at(T, p) for T in arguments.temperature or () for p in arguments.pressure]
    states += data_states(fit) if arguments.table else []
    if arguments.keep:
        keep_lir(fit, arguments.compound)
        tell(f"The {fit.model} fit is kept with {arguments.compound}.")
    # One state is also given at the top, as `LirFit.at` gives it.
    output = fit.to_dict() | {"states": [state.to_dict() for state in states]}
    output |= states[0].to_dict() if len(states) == 1 else {}
    tables = [
        model_table(data, fit.model),
        coefficient_table(fit),
        isotherm_table(fit.isotherms()),
        state_table(states),
    ]
    show(arguments, output, tables, dict.fromkeys((*fit.warnings, *(w for state in states for w in state.warnings))))
    return SOLVED
