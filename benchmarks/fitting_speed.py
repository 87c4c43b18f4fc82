"""Fitting speed beside SciPy, SurPyval and reliability, from raw arrays to a result."""

import contextlib
import io
import resource
import subprocess
import sys
import time
import warnings

import numpy as np
from timing import side_by_side, verdict

import bathtub_core as bc


def lifetimes(n, censored=False):
    rng = np.random.default_rng(n)
    lives = 100 * rng.weibull(1.5, n)
    stops = 100 * (7 / 3) ** (1 / 1.5) * rng.weibull(1.5, n) if censored else np.inf  # censors 30%
    return np.minimum(lives, stops), lives <= stops


def ours(times, failed, model):
    return bc.fit(bc.LifeData.from_times(times, failed), model).loglik


def row(work, mine, theirs, factor, repeats=3):
    (my_time, my_loglik), (their_time, their_loglik) = side_by_side(mine, theirs, repeats=repeats)
    met = their_time >= factor * my_time and my_loglik >= their_loglik - 1e-6 - 1e-12 * abs(their_loglik)
    print(
        f"{work}: {my_time:.4f} s against {their_time:.4f} s, {their_time / my_time:.1f}x (goal {factor}x); "
        f"ln L {my_loglik - their_loglik:+.2g} better; {verdict(met)}"
    )


def everything(sample):
    from reliability.Fitters import Fit_Everything

    plots = ("histogram", "PP", "probability", "best_distribution_probability")
    with contextlib.redirect_stdout(io.StringIO()):
        ranking = Fit_Everything(sample, print_results=False, **{f"show_{plot}_plot": False for plot in plots})
    return ranking.results["Log-likelihood"].max()


def catalogue(sample):
    return max(f.loglik for f in bc.compare(bc.LifeData.from_times(sample)))


def small_samples():
    """In processor time, over many samples, since either side's time varies severalfold from one to the next."""
    samples = [100 * np.random.default_rng(n).weibull(1.5, n) for n in range(20, 201, 10)]
    catalogue(samples[0]), everything(samples[0])
    seconds, logliks = np.zeros((2, len(samples), 2))
    for i, side in np.ndindex(seconds.shape):
        start = time.process_time()
        logliks[i, side] = (catalogue, everything)[side](samples[i])
        seconds[i, side] = time.process_time() - start
    (mine, theirs), ratios = seconds.mean(axis=0), seconds[:, 1] / seconds[:, 0]
    lower = (logliks[:, 0] < logliks[:, 1] - 1e-6).sum()
    print(
        f"Catalogue, {len(samples)} samples of 20 to 200, reliability: {mine:.2f} s against {theirs:.2f} s, "
        f"{theirs / mine:.1f}x (goal 6x), from {ratios.min():.1f}x to {ratios.max():.1f}x; "
        f"its best ln L, spikes included, is higher in {lower}; {verdict(theirs >= 6 * mine)}"
    )


def main():
    import surpyval
    from scipy import stats

    warnings.simplefilter("ignore")
    few, _ = lifetimes(50)

    def by_scipy():
        return stats.weibull_min.fit(few, floc=0)

    scipy_loglik = stats.weibull_min.logpdf(few, *by_scipy()).sum()
    row("Weibull, n = 50, SciPy", lambda: ours(few, None, "weibull"), lambda: by_scipy() and scipy_loglik, 1, 51)

    times, failed = lifetimes(10**6, censored=True)
    for key, peer in (("weibull", surpyval.Weibull), ("exponentiated_weibull", surpyval.ExpoWeibull)):
        row(
            f"{key}, n = 1e6, SurPyval",
            lambda key=key: ours(times, failed, key),
            lambda peer=peer: -peer.fit(times, (~failed).astype(int)).neg_ll(),
            5,
        )

    small_samples()
    for n in (50, 10**4):
        sample, _ = lifetimes(n)
        row(
            f"Catalogue, n = {n}, reliability",
            lambda sample=sample: catalogue(sample),
            lambda sample=sample: everything(sample),
            2,
        )

    tenth = lifetimes(10**5, censored=True)
    for key in ("weibull", "exponentiated_weibull", "fire", "additive_weibull"):
        (small, _), (large, _) = side_by_side(
            lambda key=key: ours(*tenth, key), lambda key=key: ours(times, failed, key)
        )
        peak = float(subprocess.check_output([sys.executable, __file__, key]))
        met = large <= 12 * small and peak < 1000
        print(f"{key}, 1e5 to 1e6 rows: {large / small:.1f}x the time; peak {peak:.0f} MB; {verdict(met)}")


def peak_memory():
    """In MB. The process's own high-water mark, where Linux reports one: ru_maxrss can be the parent's."""
    with contextlib.suppress(OSError), open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


if __name__ == "__main__":
    if len(sys.argv) > 1:
        ours(*lifetimes(10**6, censored=True), sys.argv[1])
        print(peak_memory())
    else:
        main()
