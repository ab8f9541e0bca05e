"""`side_by_side` without AVX-512, on a processor that has it. Arguments are passed on."""

import os
import subprocess
import sys

from measuring import FOLDER
from numba.core.codegen import get_host_cpu_features

AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+avx,+fma,+bmi2,+sse4.2"}


def main():
    if "+avx512f" not in (features := get_host_cpu_features()):
        print(f"No AVX-512 here{', so those figures are with AVX2 alone' * ('+avx2' in features)}.")
        return
    print("With AVX2 alone", flush=True)
    line = [sys.executable, FOLDER / "side_by_side.py", *sys.argv[1:]]
    subprocess.run(line, env=os.environ | AVX2, check=True)


if __name__ == "__main__":
    main()
