"""The peers' jobs. Each times the peer, then finds its error from an exact or certified value."""

import os
import resource
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import exactband as eb
from benchmarks import inputs
from benchmarks.job import Absent, Outcome, output_of, scratch_file, timed

_HERE = Path(__file__).parent
_DEBIAN_JAR = "/usr/share/java/commons-math3.jar"
_REFERENCE_SECONDS = 8


def sympy_integrate(n):
    import sympy

    x = sympy.Symbol("x", real=True)
    a, b = ([sympy.Rational(bound) for bound in side] for side in inputs.constant_bounds(n, 2))

    def work():
        # Of a Piecewise, `integrate` gives the continuous antiderivative, here 0 left of a_k.
        steps = [sympy.Integer(1)]
        for low, high in zip(a, b, strict=True):
            integrand = sympy.Piecewise((0, x < low), (steps[-1], x <= high), (0, True))
            steps.append(sympy.integrate(sympy.piecewise_fold(integrand), x))
        return steps

    seconds, steps = timed(work)
    true = eb.Band.constant(n, inputs.width(n, 2)).probability()
    return Outcome(seconds, relative_error(sympy.factorial(n) * steps[n].subs(x, 1), true, true))


def commons_math(n):
    jar = os.environ.get("COMMONS_MATH_JAR", _DEBIAN_JAR)
    if not (shutil.which("javac") and Path(jar).is_file()):
        raise Absent("needs a JDK and libcommons-math3-java")
    d = inputs.width(n, 2)
    java = "java", "-Xmx2g", "-XX:+UseSerialGC", "-cp", jar
    seconds, value = map(float, output_of(*java, _HERE / "CdfExact.java", d, n).split())
    true = eb.Band.constant(n, d).probability()
    return Outcome(seconds, relative_error(value, true, true))


def scipy_tail(n, sides):
    from scipy.special import smirnov
    from scipy.stats import kstwo

    d = inputs.width(n, sides)
    seconds, value = timed(lambda: smirnov(n, float(d)) if sides == 1 else kstwo.sf(float(d), n))
    true = eb.KSDistribution(n, sides=sides).enclose(d, 25, tail=True)
    return Outcome(seconds, relative_error(value, true.low, true.high))


def crossprob_constant(n):
    seconds, printed = _crossprob("ecdf2-mn2017", *inputs.constant_bounds(n, 2))
    return Outcome(seconds, _printed_error(printed, eb.KSDistribution(n).enclose(inputs.width(n, 2), 25)))


def crossprob_any_band(n, sides):
    bounds = inputs.equal_local_bounds(n, sides)
    seconds, printed = _crossprob("ecdf2-mn2017" if sides == 2 else "ecdf1-new", *bounds)
    return Outcome(seconds, _printed_error(printed, _best_enclosure(*bounds)))


def qqconf_level(n):
    bounds = inputs.equal_local_bounds(n, 2)
    seconds, level = _qqconf("level", _bounds_file(*bounds))
    true = _best_enclosure(*bounds)
    return Outcome(seconds, relative_error(1 - Fraction(level), true.low, true.high))


def qqconf_search(n):
    """The error is that of the nominal 95% against the true coverage of the band that qqconf returns."""
    seconds, *bounds = _qqconf("search", n)
    true = _best_enclosure(bounds[:n], bounds[n:])
    return Outcome(seconds, relative_error("0.95", true.low, true.high))


def relative_error(value, low, high) -> str:
    """The error of `value` from a truth in [low, high], or a bound on it where the interval is too wide."""
    value, low, high = map(Fraction, (value, low, high))
    most = max(abs(value - low), abs(value - high)) / low
    least = max(low - value, value - high, 0) / high
    if not most:
        return "0"
    return f"{float(most):.1e}" if 10 * least >= 9 * most else f"at most {float(most):.1e}"


def _best_enclosure(a, b):
    """As many digits as a few seconds buy."""
    band = eb.Band.from_bounds(a, b)
    for digits in (18, 13, 12, 11, 10, 9):
        try:
            with eb.work_limit(_REFERENCE_SECONDS):
                return band.enclose(digits)
        except eb.TooLargeError:
            continue
    return band.enclose(8)


def _printed_error(printed: str, true) -> str:
    if len(printed) < 12:
        return "unknown: too few digits printed"
    return relative_error(float(printed), true.low, true.high)


def _bounds_file(a, b) -> Path:
    lines = ("" if side is None else ",".join(repr(float(bound)) for bound in side) for side in (a, b))
    return scratch_file("bounds.txt", "".join(line + "\n" for line in lines))


def _crossprob(algorithm, a, b) -> tuple[float, str]:
    """Its seconds net of starting and of reading the file, and what it prints."""
    program = shutil.which(os.environ.get("CROSSPROB", ""))
    if not program:
        raise Absent("set CROSSPROB to the path of the crossprob program")
    path = _bounds_file(a, b)
    start = _children_seconds()
    printed = output_of(program, algorithm, path).strip()
    middle = _children_seconds()
    # It reads the file before it looks at the algorithm's name, so this run is the overhead alone.
    subprocess.run([program, "none", path], capture_output=True)
    return (middle - start) - (_children_seconds() - middle), printed


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _qqconf(task, argument) -> list[float]:
    loads = ["Rscript", "-e", "library(qqconf)"]
    if not shutil.which("Rscript") or subprocess.run(loads, capture_output=True).returncode:
        raise Absent("needs R with qqconf")
    return [float(word) for word in output_of("Rscript", _HERE / "qqconf.R", task, argument).split()]
