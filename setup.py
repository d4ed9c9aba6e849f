"""The two C extensions; pyproject.toml has the rest."""

from glob import glob

from setuptools import Extension, setup


def extension(name: str, sources: list[str], headers: str) -> Extension:
    return Extension(
        f"ampl_lsp.{name}",
        sorted(sources),
        depends=sorted(glob(headers)),
        define_macros=[("Py_LIMITED_API", "0x030B0000")],
        py_limited_api=True,
    )


setup(
    ext_modules=[
        extension(
            "_grammar",
            ["grammar/bindings/python.c", *glob("grammar/*/src/*.c")],
            "grammar/common/*.h",
        ),
        extension("_native", glob("server/native/*.c"), "server/native/*.h"),
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
