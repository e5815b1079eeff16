"""Exact and certified confidence bands for distribution functions, after Wald and Wolfowitz (1939).

The names listed here are the whole public interface. Each is imported when first used, so that
``import exactband`` is instant.
"""

import importlib

__version__ = "0.1.0"

_HOMES = {
    "Band": "band",
    "Enclosure": "enclosure",
    "InputError": "errors",
    "TooLargeError": "errors",
    "DataWarning": "errors",
    "work_limit": "limits",
    "exact_text": "display.numbers",
    "t": "symbolic.symbols",
    "d": "symbolic.symbols",
    "KSDistribution": "distribution",
    "general_formula": "symbolic.general_formula",
    "critical_table": "calibration.tables",
    "calibrate": "calibration.calibrate",
    "compare_shapes": "calibration.comparison",
    "least_n": "calibration.planning",
    "read_sample": "files.samples",
    "confidence_band": "inference.confidence_band",
    "quantile_interval": "inference.quantiles",
    "normal_fraction": "inference.normal_fraction",
    "wolfowitz_coverage": "inference.wolfowitz",
    "ks_test": "inference.ks_test",
    "verify_value": "verify.verdicts",
    "verify_table": "verify.tables",
    "verify_papers": "verify.papers",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'exactband' has no attribute {name!r}")
    return getattr(importlib.import_module(f"exactband.{_HOMES[name]}"), name)
