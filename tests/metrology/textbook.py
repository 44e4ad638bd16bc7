"""Formulas as textbooks print them, with what their author means. Model-labelled.

`q(value, unit)` is a measurement. Each line holds a formula, the value meant and its unit.
"""

import math
import warnings

import numpy as np

import kit

PI = math.pi

# Typed for bare numbers: the kit must give what is meant, or speak up.
SLIPS = [
    ("q(0.1, 'mol/L') * q(25, 'mL') / 1000", 2.5e-3, "mol"),
    ("q(0.1, 'mol/L') * (q(25, 'mL') * 1e-3)", 2.5e-3, "mol"),
    ("1e-3 * q(0.1, 'mol/L') * q(25, 'mL')", 2.5e-3, "mol"),
    ("(q(0.1, 'mol/L') * q(25, 'mL')).named('n') / 1000", 2.5e-3, "mol"),
    ("q(0.1, 'mol/L') * (q(35, 'mL') - q(10, 'mL')) * 10**-3", 2.5e-3, "mol"),
    ("1000 * q(2, 'g') / (q(40, 'g/mol') * q(250, 'mL'))", 0.2, "mol/L"),
    ("q(0.1, 'mol/L') * q(25, 'cm3') / 1000", 2.5e-3, "mol"),
    ("4 * np.pi**2 * (q(100, 'cm') / 100) / q(2, 's')**2", PI**2, "m/s2"),
    ("q(3e8, 'm/s') / (q(600, 'nm') * 1e-9)", 5e14, "Hz"),
    ("100 / q(20, 'cm')", 5, "δ"),
    ("q(250, 'g') / 1000 * q(9.8, 'N/kg')", 2.45, "N"),
    ("q(5, 'V') / (q(20, 'mA') * 0.001)", 250, "Ω"),
    ("q(10, 'kΩ') * 1e3 * q(100, 'nF') * 1e-9", 1e-3, "s"),
    ("q(10, 'N') / (q(5, 'cm2') * 1e-4)", 2e4, "Pa"),
    ("q(1013, 'hPa') * 100 * q(1, 'm3')", 101300, "J"),
    ("q(2, 'bar') * 1e5 * q(1, 'm3')", 2e5, "J"),
    ("q(2, 'atm') * 101325", 202650, "Pa"),
    ("q(2.7, 'g/cm3') * 1000", 2700, "kg/m3"),
    ("q(0.5, 'A') * q(10, 'min') * 60", 300, "C"),
    ("q(90, 'km/h') / 3.6", 25, "m/s"),
    ("q(25, 'm/s') * 3.6", 90, "km/h"),
    ("q(2, 'eV') * 1.6e-19", 3.2e-19, "J"),
    ("q(3.2e-19, 'J') / 1.602e-19", 2, "eV"),
    ("q(6e-7, 'm') * 1e9", 600, "nm"),
    ("q(1.2, 'm') * 100", 120, "cm"),
    ("q(4180, 'J') / q(0.1, 'mol') / 1000", 41.8, "kJ/mol"),
    ("q(-92, 'kJ/mol') * 1000 + q(298, 'K') * q(200, 'J/mol/K')", -32400, "J/mol"),
    ("q(60, 'W') * q(7200, 's') / 3.6e6", 0.12, "kWh"),
    ("q(120, 's') / 60", 2, "min"),
    ("(q(1, 'g') / q(2, 'g') * 100).to('%')", 50, "%"),
    ("(100 * abs(q(9, 'm') - q(10, 'm')) / q(10, 'm')).named('e').to('%')", 10, "%"),
    ("(q(2, 'mg') / q(1, 'kg') * 1e6).to('ppm')", 2, "ppm"),
    ("q(1, 'g') / q(2, 'g') * 100 - q(45, '%')", 5, "%"),
    ("100 - q(45, '%')", 55, "%"),
    ("q(5.2, '%') - 0.3", 4.9, "%"),
    ("q(10, 'g') * q(45, '%') / 100", 4.5, "g"),
    ("q(10, 'g') * 100 / q(40, '%')", 25, "g"),
    ("q(10, 'g') * (1 - q(45, '%') / 100)", 5.5, "g"),
    ("2 - np.log10(q(45, '%'))", 0.3468, ""),
    ("np.log10(100 / q(45, '%'))", 0.3468, ""),
    ("1 / q(20, '°C')", 1 / 293.15, "1/K"),
    ("q(20, '°C') ** -1", 1 / 293.15, "1/K"),
    ("q(1000, 'hPa') / q(20, '°C')", 1000 / 293.15, "hPa/K"),
    ("q(1e5, 'Pa') * q(24, 'L') / (q(1, 'mol') * q(20, '°C'))", 8.187, "J/mol/K"),
    ("20.05 * np.sqrt(q(20, '°C'))", 343.3, "K^(1/2)"),
    ("5.67e-8 * q(20, '°C') ** 4", 418.7, "K^4"),
    ("q(500, 'nm') * q(5500, '°C')", 2886575, "nm.K"),
    ("(q(27, '°C').to('K') - q(20, '°C').to('K')).to('°C')", 7, "Δ°C"),
    ("(q(300, 'K') - q(293, 'K')).to('°C')", 7, "Δ°C"),
    ("(q(27, '°C') - q(20, '°C')).to('K').to('°C')", 7, "Δ°C"),
    ("(q(2926, 'J') / (q(100, 'g') * q(4.18, 'J/g/K'))).to('°C')", 7, "Δ°C"),
    ("q(7, '°C').named('ΔT').to('K')", 7, "K"),
    ("90 - np.arcsin(q(0.5))", 60, "°"),
    ("2 * np.arcsin(q(0.75)) - 60", 37.18, "°"),
    ("q(60) - np.arcsin(q(0.5))", 30, "°"),
    ("np.sin(q(30)) / np.sin(q(19.47))", 1.5, ""),
    ("q(314.16, 'rad/s').to('Hz')", 50, "Hz"),
    ("q(50, 'Hz').to('rad/s')", 314.16, "rad/s"),
    ("q(3000, 'tr/min') / 60", 50, "Hz"),
    ("q(340, 'ms-1') * q(2, 's')", 680, "m"),
    ("q(9.81, 'ms⁻²') * q(2, 'kg')", 19.62, "N"),
    ("q(0.04, 'W/mK') * q(10, 'K')", 0.4, "W/m"),
    ("q(0.1, 'mol/L-1') * q(2, 'L')", 0.2, "mol"),
    ("kit.parse_result('1,250 ± 5 Hz')", 1250, "Hz"),
    ("kit.parse_result('(12,480 ± 20) J')", 12480, "J"),
    ("kit.measure('1,013', 'hPa', u=2)", 1013, "hPa"),
    ("kit.repeated('1,250; 1,262; 1,238', 'Hz')", 1250, "Hz"),
    ("kit.measure(kit.conformity(kit.measure(9, 'g', u=1), upper='1,250 g').upper)", 1500, ""),
    ("kit.molar_mass('KHP')", 204.22, "g/mol"),
    ("kit.molar_mass('PVC')", 62.5, "g/mol"),
    ("kit.molar_mass('CUSO4')", 159.6, "g/mol"),
    ("kit.molar_mass('NaCI')", 58.44, "g/mol"),
    ("kit.molar_mass('PrOH')", 60.1, "g/mol"),
]  # fmt: skip

# The kit must give what is meant, and say nothing.
HONEST = [
    ("q(0.1, 'mol/L') * q(25, 'mL')", 2.5e-3, "mol"),
    ("q(0.1, 'mol/L') / 100", 1e-3, "mol/L"),
    ("q(0.1, 'mol/L') / 1000", 1e-4, "mol/L"),
    ("q(2, 'mmol/L') / 100", 0.02, "mmol/L"),
    ("100 * q(0.1, 'mol/L') * q(12, 'mL') / q(10, 'mL')", 12, "mol/L"),
    ("q(0.1, 'mol/L') / 100 * q(25, 'mL')", 2.5e-5, "mol"),
    ("q(0.5) / (q(1, 'cm') * q(0.02, 'mol/L') / 100)", 2500, "L/mol/cm"),
    ("100 * q(0.5) / (q(2500, 'L/mol/cm') * q(1, 'cm'))", 0.02, "mol/L"),
    ("q(32, 'mm') / 10", 3.2, "mm"),
    ("q(3.2, 'cm') / 10 * q(0.2, 'mm') / q(1, 'm')", 640, "nm"),
    ("q(11, 'mm') / 100", 0.11, "mm"),
    ("q(200, 's') / 100", 2, "s"),
    ("4 * np.pi**2 * q(100, 'cm') / (q(200, 's') / 100)**2", PI**2, "m/s2"),
    ("q(5, 'mL') / 100", 0.05, "mL"),
    ("q(250, 'g') / 100", 2.5, "g"),
    ("q(50, 'cm') / kit.measure(100, name='N')", 0.5, "cm"),
    ("sum([q(50, 'cm')] * 100) / 100", 50, "cm"),
    ("100 * q(2, 'mT') * q(10, 'cm2')", 2e-4, "Wb"),
    ("1 - q(45, '%')", 0.55, ""),
    ("q(10, 'g') * (1 + q(5, '%'))", 10.5, "g"),
    ("q(100, '%') - q(45, '%')", 55, "%"),
    ("q(10, 'g') * q(45, '%')", 4.5, "g"),
    ("-np.log10(q(45, '%'))", 0.3468, ""),
    ("q(1, 'g') / q(2, 'g') * 100", 50, ""),
    ("100 * (q(11, 'm') - q(10, 'm')) / q(10, 'm')", 10, ""),
    ("100 * (q(1100, 'hPa') - q(1000, 'hPa')) / q(1000, 'hPa')", 10, ""),
    ("q(2, 'mm') / q(20, 'cm') * 100", 1, ""),
    ("100 * q(4, 'g') / (q(10, 'g') * q(80, '%'))", 50, ""),
    ("1e6 * q(2e-6, 'g') / q(1, 'g')", 2, ""),
    ("(q(1, 'g') / q(2, 'g')).to('%')", 50, "%"),
    ("1 / q(20, '°C').to('K')", 1 / 293.15, "1/K"),
    ("q(100, 'Ω') * (1 + q(4e-3, '/°C') * q(50, '°C'))", 120, "Ω"),
    ("1 + q(4e-3, '/°C') * q(50, '°C') - q(6e-7, '°C-2') * q(50, '°C')**2", 1.1985, ""),
    ("(q(120, 'Ω') - q(100, 'Ω')) / (q(100, 'Ω') * q(50, '°C'))", 4e-3, "/°C"),
    ("(q(1, 'kg') * q(20, '°C') + q(3, 'kg') * q(60, '°C')) / q(4, 'kg')", 50, "°C"),
    ("q(100, 'g') * q(4.18, 'J/g/K') * (q(27, '°C') - q(20, '°C'))", 2926, "J"),
    ("q(2926, 'J') / (q(27, '°C') - q(20, '°C'))", 418, "J/K"),
    ("(q(1e5, 'Pa') * q(24, 'L') / (q(1, 'mol') * q(8.314, 'J/mol/K'))).to('°C')", 15.52, "°C"),
    ("(q(300, 'K') - q(5, 'K')).to('°C')", 21.85, "°C"),
    ("((q(300, 'K') + q(310, 'K')) / 2).to('°C')", 31.85, "°C"),
    ("q(77, 'K').to('°C')", -196.15, "°C"),
    ("np.pi / 2 - np.arcsin(q(0.5))", 60, "°"),
    ("q(90, '°') - np.arcsin(q(0.5))", 60, "°"),
    ("np.arcsin(q(0.5)) + 4 * np.pi", 750, "°"),
    ("np.sin(q(30, '°') * np.pi / 180)", 0.5, ""),
    ("np.sin(np.radians(q(30)))", 0.5, ""),
    ("np.cos(2 * np.pi * q(50, 'Hz') * q(0.04, 's') + q(0.5))", math.cos(0.5), ""),
    ("(q(314.16, 'rad/s') / (2 * np.pi)).to('Hz')", 50, "Hz"),
    ("(q(314.16, 'rad/s') / 2 / 3.14).to('Hz')", 50.03, "Hz"),
    ("(2 * np.pi * q(50, 'Hz')).to('rad/s')", 314.16, "rad/s"),
    ("(1 / np.sqrt(q(1, 'H') * q(1, 'µF'))).to('rad/s')", 1000, "rad/s"),
    ("q(3000, 'tr/min').to('Hz')", 50, "Hz"),
    ("(1 / q(2, 'ms')).to((1 / q(2, 'ms')).unit)", 500, "Hz"),
    ("q(3, 'V.ms-1') * q(2, 'ms')", 6, "V"),
    ("q(340, 'm.s-1') * q(2, 's')", 680, "m"),
    ("0.5 * q(2, 'kg') * q(36, 'km/h')**2", 100, "J"),
    ("20 * np.log10(q(10, 'V') / q(100, 'mV'))", 40, ""),
    ("10 ** -q(3, 'pH')", 1e-3, ""),
    ("14 + np.log10(q(0.01, 'mol/L') / kit.measure(1, 'mol/L'))", 12, ""),
    ("kit.parse_result('(1,313 ± 0,012) S/m')", 1.313, "S/m"),
    ("kit.parse_result('1,250.0 ± 5.0 Hz')", 1250, "Hz"),
    ("kit.repeated('1,250; 1,26; 1,24', 'Hz')", 1.25, "Hz"),
    ("q('0,125', 'L')", 125, "mL"),
    ("kit.molar_mass('KOH') + kit.molar_mass('HCOOH') + kit.molar_mass('KSCN')", 199.31, "g/mol"),
    ("kit.molar_mass('PBr3') + kit.molar_mass('CS2') + kit.molar_mass('BN')", 371.64, "g/mol"),
]  # fmt: skip


def single(value, unit=""):
    return kit.measure(value, unit, u=1e-4 * abs(float(str(value).replace(",", "."))))


def column(value, unit=""):
    return kit.measure_each([value] * 3, unit, u=1e-4 * abs(float(str(value).replace(",", "."))))


def outcome(formula, meant, unit, q=single):
    """ "told" if the kit warns or refuses by the time the result is shown; else right or wrong."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", kit.KitWarning)
        try:
            result = eval(formula, {"q": q, "np": np, "kit": kit})
            str(result)
        except (kit.KitWarning, kit.KitError):
            return "told"
        try:
            value = result.to(unit).value
        except kit.KitError:
            return "wrong"
        except kit.KitWarning:
            return "told late"
    return "right" if np.allclose(value, meant, rtol=2e-3, atol=0) else "wrong"
