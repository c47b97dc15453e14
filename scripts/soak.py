#!/usr/bin/env python3
"""Checks each back end of rho against GNU factor and PARI/GP, on far more numbers than the tests."""
import argparse
import os
import random
import subprocess
import sys

# Prints numbers of 20 to 60 digits in seven shapes, each with PARI's factorization.
SHAPES = """
P(d) = randomprime([10^(d-1), 10^d]);
shape(d, k) = my(a = 2 + random(d\\2), t = d\\3, p = P(d\\2)); {
  if (k == 0, p * P(d - d\\2), k == 1, P(a) * P(d - a), k == 2, P(t) * P(t) * P(d - 2*t),
      k == 3, P(t)^2 * P(d - 2*t), k == 4, p * nextprime(p + random(10^a)),
      k == 5, (P(d\\4) * P(d\\4))^2, 10^(d-1) + random(9 * 10^(d-1))) };
line(n) = my(f = factor(n), s = Str(n, ":")); {
  for (i = 1, #f~, for (j = 1, f[i, 2], s = Str(s, " ", f[i, 1]))); print(s) };
"""


def output(command: list[str], text: str, **environment: str) -> str:
    env = {**os.environ, **environment}
    return subprocess.run(command, input=text, env=env, text=True, stdout=subprocess.PIPE, check=True).stdout


def pari(script: str) -> str:
    return output(["gp", "-q", "-f", "-s", "1G"], SHAPES + script + "\n")


def lines(numbers: list[int]) -> str:
    return "".join(f"{n}\n" for n in numbers)


def compare(rho: str, name: str, expected: str, *options: str) -> None:
    numbers = "".join(line.split(":")[0] + "\n" for line in expected.splitlines())
    if not numbers:
        sys.exit(f"{name}: the peer gave no answers")
    for backend in ["portable", "avx2", "avx512"]:
        if subprocess.run([rho, "--version"], env={"RHO_BACKEND": backend}, capture_output=True).returncode:
            print(f"{backend}: not on this CPU")
            continue
        ours = output([rho, "-f", "factor", *options], numbers, RHO_BACKEND=backend)
        if ours != expected:
            pairs = zip(ours.splitlines() + ["nothing"], expected.splitlines() + ["nothing"])
            sys.exit("{}, {}: got {}, not {}".format(name, backend, *next(p for p in pairs if p[0] != p[1])))
        print(f"{name}, {backend}: {numbers.count(chr(10)):,} numbers agree", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rho", help="the binary to check")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--shapes", type=int, default=2100, help="numbers of 20 to 60 digits")
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)

    words = list(range(5_000_000))
    for bits, reach in [(24, 500_000), (32, 1_500_000), (52, 250_000), (64, 100_000)]:
        words += range(2**bits - reach, 2**bits + reach)
    words += [rng.getrandbits(rng.randint(1, 64)) for _ in range(1_000_000)]
    words += range(2**104 - 250, 2**104 + 250)
    compare(arguments.rho, "words", output(["factor"], lines(words)))

    # GNU factor is too slow for many of these.
    doubles = [2**bits + step for bits in [100, 104, 128] for step in range(-2000, 2000)]
    doubles += [rng.getrandbits(rng.randint(65, 128)) + 2 for _ in range(30_000)]
    compare(arguments.rho, "two words", pari(lines([f"line({n})" for n in doubles])))

    shapes = pari(f"setrand({arguments.seed}); for (i = 1, {arguments.shapes}, line(shape(20 + i % 41, i % 7)))")
    compare(arguments.rho, "shapes under auto", shapes)
    compare(arguments.rho, "shapes under siqs", shapes, "-m", "siqs")


if __name__ == "__main__":
    main()
