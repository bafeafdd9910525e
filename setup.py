"""Compiles every module that has a .pxd beside it. Without a C compiler, installs the source alone."""

import gc
import json
import os
import re
import runpy
import sys
import sysconfig
import tempfile
from contextlib import suppress
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

sources = runpy.run_path("propcore/sources.py")
JOBS = os.cpu_count() or 1
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "annotation_typing": False,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    # These three only shorten the generated C, and so the build.
    "binding": False,
    "auto_pickle": False,
    "emit_code_comments": False,
}
# Fused multiplication would round the scores of heuristics otherwise than Python does.
GCC_FLAGS = ["-O2", "-g0", "-fwrapv", "-ffp-contract=off", "-w", "-pipe"]
# For x86, whose processors reorder instructions by themselves.
X86_FLAGS = ["-mpopcnt", "-fno-schedule-insns2"]
MSVC_FLAGS = ["/O2", "/fp:precise"]
COMPILER_ERRORS = (CCompilerError, ExecError, PlatformError, OSError)
# A module that uses what the kernel needs of a compiler. An unknown intrinsic may pass for a function until linking.
PROBE = """#include <Python.h>
%s
volatile unsigned long long word = 1;
PyMODINIT_FUNC PyInit_probe(void) {
    return PyLong_FromLongLong(propcore_popcount(word) + propcore_lowest(word) + propcore_leading_zeros(word));
}
"""
# Three quarters of the generated code is glue: the start of a module, functions that Python calls, and Cython's own
# helpers. The compiler takes as long over those as over the loops of the engine, unless it is told not to.
GLUE = re.compile(r"^static (?!CYTHON_)(?=[\w *]+\b(?:__pyx_p[wf]|__Pyx)_\w+\()", re.MULTILINE)
GLUE_MACROS = """#if defined(__GNUC__) && !defined(__clang__)
#define CYTHON_SMALL_CODE __attribute__((cold, optimize("O0")))
#define CYTHON_GLUE __attribute__((optimize("O1", "wrapv", "fp-contract=off")))
#else
#define CYTHON_GLUE
#endif
"""


def mark_glue(path: Path) -> None:
    if GLUE_MACROS not in (text := path.read_text("utf-8")):
        # Cython reads the first line to tell its own files.
        first, rest = GLUE.sub("static CYTHON_GLUE ", text).split("\n", 1)
        path.write_text(f"{first}\n{GLUE_MACROS}{rest}", "utf-8")


class BuildAllOrNothing(build_ext):
    """Compiled and interpreted modules cannot be mixed, so a missing compiler skips them all."""

    def build_extensions(self) -> None:
        flags = MSVC_FLAGS if self.compiler.compiler_type == "msvc" else GCC_FLAGS
        if not self.links_probe(flags):
            print("propsolve: no working C compiler; the solver will run interpreted", file=sys.stderr)
            self.extensions: list[Extension] = []
            return
        if flags is GCC_FLAGS and self.accepts("-mpopcnt"):
            flags = [*flags, *filter(self.accepts, X86_FLAGS)]
        for extension in self.extensions:
            extension.extra_compile_args = flags
            mark_glue(Path(extension.sources[0]))
        self.parallel = JOBS
        super().build_extensions()

    def compiled(self, text: str, flags: list[str], folder: str) -> list[str]:
        path = Path(folder, "probe.c")
        path.write_text(text, "utf-8")
        return self.compiler.compile([str(path)], output_dir=folder, extra_postargs=flags)

    def links_probe(self, flags: list[str]) -> bool:
        intrinsics = Path("propcore/bits.pxd").read_text("utf-8").split('"""')[1]
        with tempfile.TemporaryDirectory() as folder, suppress(*COMPILER_ERRORS):
            self.compiler.link_shared_object(
                self.compiled(PROBE % intrinsics, flags, folder),
                os.path.join(folder, f"probe{sysconfig.get_config_var('EXT_SUFFIX')}"),
                libraries=self.get_libraries(Extension("probe", [])),
                export_symbols=["PyInit_probe"],
                build_temp=folder,
            )
            return True
        return False

    def accepts(self, flag: str) -> bool:
        """Without a warning, which is all that some compilers give for a flag of another processor."""
        with tempfile.TemporaryDirectory() as folder, suppress(*COMPILER_ERRORS):
            self.compiled("extern int probe;\n", [flag, "-Werror"], folder)
            return True
        return False

    def run(self) -> None:
        fingerprints = sources["fingerprints"](Path())
        super().run()
        if self.inplace and self.extensions:
            Path(sources["MANIFEST"]).write_text(json.dumps(fingerprints))


if __name__ == "__main__":
    # Cython goes by modification times, which an edit need not have advanced.
    for changed in sources["changed_since_build"](Path()):
        Path(changed).touch()
    gc.set_threshold(1_000_000)  # by default, Cython spends a quarter of its time in the collector
    modules = [
        Extension(".".join(path.with_suffix("").parts), [str(path)]) for path in sources["compiled_sources"](Path())
    ]
    setup(
        ext_modules=cythonize(modules, build_dir="build/c", nthreads=JOBS, compiler_directives=DIRECTIVES),
        cmdclass={"build_ext": BuildAllOrNothing},
    )
