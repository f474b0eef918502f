"""Compiles the Cython modules. UCTTP_SANITIZE=1 adds bounds checks and AddressSanitizer."""

import os
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

SANITIZE = os.environ.get("UCTTP_SANITIZE") == "1"
MSVC = sys.platform == "win32"
X86_64 = sysconfig.get_platform().endswith(("x86_64", "amd64"))
SANITIZER_FLAGS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]


def extension(source: Path) -> Extension:
    if SANITIZE:
        flags = ["-O1", "-g", "-DUCTTP_SANITIZE", *SANITIZER_FLAGS]
    else:
        # No fused multiply-add, so that a seed gives one trajectory on every instruction set.
        flags = ["/O2"] if MSVC else ["-O3", "-g0", "-ffp-contract=off", "-fno-wrapv"]
    if source.stem.endswith("_avx2") and X86_64:
        # This module is imported only after the processor has been asked. Its vector code is written by hand:
        # the compiler's own only slows the many short loops.
        flags += ["/arch:AVX2"] if MSVC else ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt", "-fno-tree-vectorize"]
    return Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=["ucttp/_core"],
        depends=["ucttp/_core/simd.h"],
        extra_compile_args=flags,
        extra_link_args=SANITIZER_FLAGS if SANITIZE else [],
    )


setup(
    ext_modules=cythonize(
        [extension(source) for source in sorted(Path("ucttp").rglob("*.pyx"))],
        build_dir="build/sanitized" if SANITIZE else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "initializedcheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
