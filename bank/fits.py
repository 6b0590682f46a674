"""Equations fitted to one compound's data. Each gives SI (density in kg/m3) from a temperature in K."""

from collections.abc import Callable, Sequence
from math import exp, log
from typing import NamedTuple

Coefficients = Sequence[float]


def _polynomial(x: float, c: Coefficients) -> float:
    total = 0.0
    for coefficient in reversed(c):
        total = total * x + coefficient
    return total


def _log_polynomial(T: float, c: Coefficients) -> float:
    A, B, C, D, E, F = c  # written out, as an exchanger evaluates it thousands of times
    x = log(T)
    return exp(A + x * (B + x * (C + x * (D + x * (E + x * F)))))


def _tau(T: float, Tc: float) -> float:
    return max(1 - T / Tc, 0.0)


def _wagner(T: float, c: Coefficients, third: float = 2.5) -> float:
    Tc, Pc, A, B, C, D = c
    t = _tau(T, Tc)
    return Pc * exp((A * t + B * t**1.5 + C * t**third + D * t ** (2 * third)) * Tc / T)


def frost_kalkwarf(T: float, c: Coefficients) -> float:
    """The lower root of ln P = A + B/T + C ln T + D P/T², which Newton's method reaches from below."""
    explicit, slope = c[0] + c[1] / T + c[2] * log(T), c[3] / T**2
    ln_P = explicit
    for _ in range(30):
        term = slope * exp(ln_P)
        step = (explicit + term - ln_P) / (1 - term)
        ln_P += step
        if abs(step) < 1e-13:
            return exp(ln_P)
    raise ArithmeticError("the Frost-Kalkwarf equation has no root")


def _dippr_106(T: float, c: Coefficients) -> float:
    return float(c[1] * _tau(T, c[0]) ** _polynomial(T / c[0], c[2:]))


def _ppds_density(T: float, c: Coefficients) -> float:
    t = _tau(T, c[0])
    return float(c[1] + c[2] * t**0.35 + c[3] * t ** (2 / 3) + c[4] * t + c[5] * t ** (4 / 3))


class Equation(NamedTuple):
    function: Callable[[float, Coefficients], float]
    form: str
    coefficients: str  # their names, in order
    least: int  # how many must be given; the rest are zero


EQUATIONS = {
    "wagner": Equation(_wagner, "ln(y/Pc) = (A t + B t^1.5 + C t^2.5 + D t^5) Tc/T", "Tc Pc A B C D", 6),
    "wagner-3-6": Equation(
        lambda T, c: _wagner(T, c, 3), "ln(y/Pc) = (A t + B t^1.5 + C t^3 + D t^6) Tc/T", "Tc Pc A B C D", 6
    ),
    "frost-kalkwarf": Equation(frost_kalkwarf, "ln y = A + B/T + C ln T + D y/T^2", "A B C D", 4),
    "antoine": Equation(lambda T, c: exp(c[0] - c[1] / (T + c[2])), "ln y = A - B/(T + C)", "A B C", 3),
    "polynomial": Equation(_polynomial, "y = A + B T + C T^2 + D T^3 + E T^4", "A B C D E", 1),
    "log-polynomial": Equation(_log_polynomial, "ln y = A + B ln T + ... + F (ln T)^5", "A B C D E F", 1),
    "dippr-101": Equation(
        lambda T, c: exp(c[0] + c[1] / T + c[2] * log(T) + c[3] * T ** c[4]),
        "ln y = A + B/T + C ln T + D T^E",
        "A B C D E",
        2,
    ),
    "dippr-102": Equation(
        lambda T, c: c[0] * T ** c[1] / (1 + c[2] / T + c[3] / T**2), "y = A T^B / (1 + C/T + D/T^2)", "A B C D", 2
    ),
    "dippr-105": Equation(
        lambda T, c: c[0] / c[1] ** (1 + _tau(T, c[2]) ** c[3]), "y = A / B^(1 + t^D)", "A B Tc D", 4
    ),
    "dippr-106": Equation(_dippr_106, "y = A t^(B + C Tr + D Tr^2 + E Tr^3)", "Tc A B C D E", 3),
    "ppds": Equation(_ppds_density, "y = A + B t^0.35 + C t^(2/3) + D t + E t^(4/3)", "Tc A B C D E", 6),
    "chemsep-16": Equation(
        lambda T, c: c[0] + exp(c[1] / T + _polynomial(T, c[2:])),
        "y = A + exp(B/T + C + D T + E T^2)",
        "A B C D E",
        3,
    ),
}


class Fit(NamedTuple):
    """One of `EQUATIONS` with all of its coefficients, and the temperatures between which it holds."""

    equation: str
    coefficients: tuple[float, ...]
    range: tuple[float, float]
    source: str = ""

    def at(self, temperature: float) -> float:
        return EQUATIONS[self.equation].function(temperature, self.coefficients)

    def bound(self) -> Callable[[float], float]:
        """The same as `at`, but quicker."""
        function, coefficients = EQUATIONS[self.equation].function, self.coefficients
        return lambda T: function(T, coefficients)


def make_fit(equation: str, coefficients: Coefficients, span: Sequence[float], source: str = "") -> Fit:
    """A `Fit`, with zeros for the last coefficients if they are left out."""
    zeros = [0.0] * (len(EQUATIONS[equation].coefficients.split()) - len(coefficients))
    return Fit(equation, (*map(float, coefficients), *zeros), (float(span[0]), float(span[1])), source)
