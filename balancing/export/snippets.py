"""The Python lines and the command that repeat what the app shows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from balancing import gallery
from balancing.core.arrays import Floats, Matrix
from balancing.core.shell_quoting import command_line, for_cmd
from balancing.experiments.presets import RULES, Preset
from balancing.experiments.sweep import DEFAULT_TIME_LIMIT, FLAG_NAMES, MEASURES, Sweep
from balancing.export.files import Content
from balancing.export.matrices import market_file
from balancing.formats.options import flags
from balancing.result import Result

_MOST_INLINE_TOTALS = 20
_DETECT_SIDES = (
    "found = balancing.communities(data)",
    "sides = found.row_groups, found.col_groups",
)


@dataclass(frozen=True)
class Snippet:
    python: str
    command: str

    @property
    def windows_command(self) -> str | None:
        """The command for cmd.exe, in the rare case that no one spelling suits every shell."""
        spelled = for_cmd(self.command)
        return None if spelled == self.command else spelled


@dataclass(frozen=True, eq=False)
class Origin:
    """How to get a matrix again: a gallery ``entry``, or a ``file`` read with ``options``.

    With ``detect``, ``eps`` scales the links between detected groups instead of known ones. A
    matrix that no file holds is passed as ``unsaved``, to be offered under the name ``file``.
    ``mend`` is how :func:`balancing.mend` then made it balanceable, if it did.
    """

    entry: gallery.Entry | None = None
    file: str = ""
    unsaved: Matrix | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    eps: float = 1.0
    detect: bool = False
    row_sums: Floats | None = None
    col_sums: Floats | None = None
    rescale_totals: bool = False
    mend: str = ""

    @property
    def name(self) -> str:
        return f"gallery:{self.entry.key}" if self.entry else self.file

    def snippet(self, python: Sequence[str], command: Sequence[str]) -> Snippet:
        """Put the loading of the matrix in front of ``python`` lines and into a ``command``.

        The lines use the matrix as ``data``. ``command`` is a subcommand and its flags.
        """
        imports = ["import balancing"]
        if self.entry or self.eps != 1:
            imports.append("from balancing import gallery")
        if any("np." in line for line in python):
            imports.insert(0, "import numpy as np")
        words = ["balancing", command[0], *self._source_words(), *command[1:]]
        lines = [*imports, "", *self._source_lines(), *python]
        return Snippet("\n".join(lines), command_line(words))

    def totals(self) -> dict[str, Floats]:
        sums = {"row_sums": self.row_sums, "col_sums": self.col_sums}
        return {name: values for name, values in sums.items() if values is not None}

    def files(self) -> dict[str, Content]:
        """The files that the code reads and the app must supply: long totals, an unsaved matrix."""
        matrix = {} if self.unsaved is None else {self.file: market_file(self.unsaved)}
        return matrix | {
            f"{name}.txt": "".join(f"{value!r}\n" for value in values.tolist())
            for name, values in self.totals().items()
            if values.size > _MOST_INLINE_TOTALS
        }

    def _source_lines(self) -> list[str]:
        if self.entry:
            eps = 1.0 if self.detect else self.eps
            lines = [f"data = gallery.ENTRIES[{self.entry.key!r}].build(eps={eps!r})"]
        else:
            lines = [
                f"data = balancing.load({', '.join([repr(self.file), *_keywords(self.options)])})"
            ]
        if self.detect:
            lines += _DETECT_SIDES
            lines.append(f"data = gallery.scale_between_groups(data, {self.eps!r}, *sides)")
        elif not self.entry and self.eps != 1:
            lines.append(f"data = gallery.scale_between_groups(data, {self.eps!r})")
        if self.mend:
            lines.append(f"data = balancing.mend(data, {self.mend!r})")
        return lines

    def _source_words(self) -> list[str]:
        mistakable = self.file.startswith(("-", "gallery:"))
        words = [f"./{self.name}" if mistakable else self.name, *flags(self.options)]
        if self.eps != 1 or (self.entry and self.entry.generated):
            words += ["--epsilon", repr(self.eps)]
        if self.mend:
            words += ["--mend", self.mend]
        return words


def solve_snippet(
    origin: Origin, result: Result, *, blocks: bool = False, values: int = 0
) -> Snippet:
    """Repeat ``result``, and perhaps find the ``blocks`` and a number of singular ``values``."""
    settings = _settings(result)
    lines, keywords, words = _totals_code(origin)
    arguments = ", ".join(["data", *_keywords(settings), *keywords])
    lines += [f"result = balancing.balance({arguments})", "print(result)"]
    if blocks:
        lines.append("print(balancing.dmperm(data))")
    if values:
        lines.append(f"print(balancing.spectrum(result, k={values}).values)")
    out = ["--out", "results"] if blocks or values else []
    return origin.snippet(lines, ["solve", *flags(settings), *words, *out])


def structure_snippet(origin: Origin) -> Snippet:
    lines, keywords, words = _totals_code(origin)
    lines += [
        "blocks = balancing.dmperm(data)",
        "print(blocks)",
        f"print(balancing.verdict({', '.join(['data', *keywords])}).message)",
    ]
    return origin.snippet(lines, ["info", *words])


def communities_snippet(
    origin: Origin,
    *,
    k: int | None = None,
    gamma: float | None = None,
    refine: bool = True,
    bipartite: bool | None = None,
    level: int | None = None,
) -> Snippet:
    """Repeat a search for groups. ``level`` counts from 0; None is the level that was found."""
    given = {name: value for name, value in (("k", k), ("gamma", gamma)) if value}
    keywords, words = ["data", *_keywords(given)], ["communities", *flags(given)]
    if not refine:
        keywords.append("refine=False")
        words.append("--no-refine")
    if bipartite:  # the command has it among the options of the file
        keywords.append("bipartite=True")
    call = f"balancing.communities({', '.join(keywords)})"
    if level is not None:
        call += f".at_level({level})"
        words += ["--level", str(level + 1)]
    return origin.snippet([f"groups = {call}", "print(groups)"], words)


def sweep_snippet(origin: Origin, sweep: Sweep, measure: str, *, groups_known: bool) -> Snippet:
    """Repeat a sweep and print its ``measure``.

    A sweep of ε needs the ``origin`` of the matrix without ε. It scales the links between the
    matrix's own groups if ``groups_known``, and else between detected ones.
    """
    name = sweep.parameter
    lines, keywords, words = _totals_code(origin)
    fixed = {key: value for key, value in sweep.fixed.items() if key != "eps"}
    fixed["time_limit"] = sweep.time_limit
    keywords += [f"{key}={value!r}" for key, value in fixed.items()]
    keywords += [f"{name}={name}"] * (name != "eps") + ["start=last.get(method)"] * sweep.warm
    methods = [series.method for series in sweep.series]
    setup, matrix = _matrix_at_eps(origin, groups_known) if name == "eps" else ([], "data")
    lines += [
        *setup,
        *["last = {}"] * sweep.warm,
        f"for {name} in {list(sweep.values)}:",
        f"    for method in {methods}:",
        f"        result = balancing.balance({', '.join([matrix, 'method', *keywords])})",
        *["        last[method] = result"] * sweep.warm,
        f"        print({name}, method, result.status, result.{measure}, result.residual)",
    ]
    options = {
        "over": FLAG_NAMES[name],
        "values": ",".join(map(repr, sweep.values)),
        "methods": ",".join(methods),
        **fixed,
    }
    words += ["--warm"] * sweep.warm + ["--measure", measure] * (measure != MEASURES[0])
    return origin.snippet(lines, ["sweep", *flags(options), *words])


def preset_snippet(preset: Preset, rule: str, time_limit: float) -> Snippet:
    """Repeat one of the paper's tables or figures."""
    words = ["balancing", "reproduce", preset.key]
    arguments = [f"PRESETS[{preset.key!r}]"]
    if rule != RULES[0]:
        words += ["--stop", rule]
        arguments.append(f"rule={rule!r}")
    if time_limit != DEFAULT_TIME_LIMIT:
        words += ["--time-limit", f"{time_limit:g}"]
        arguments.append(f"time_limit={time_limit:g}")
    lines = [
        "import pandas as pd",
        "from balancing.experiments.outcomes import as_columns, reproduce",
        "from balancing.experiments.presets import PRESETS",
        "",
        f"outcomes = reproduce({', '.join(arguments)})",
        "print(pd.DataFrame(as_columns(outcomes)))",
    ]
    return Snippet("\n".join(lines), " ".join(words))


def _matrix_at_eps(origin: Origin, groups_known: bool) -> tuple[list[str], str]:
    """The lines that come before the loop over ε, and the expression for the matrix at ``eps``."""
    if origin.entry and origin.entry.generated:
        return [], f"gallery.ENTRIES[{origin.entry.key!r}].build(eps)"
    setup = [] if origin.entry else ["from balancing import gallery"]
    setup += ["sides = gallery.known_groups(data)"] if groups_known else _DETECT_SIDES
    return setup, "gallery.scale_between_groups(data, eps, *sides)"


def _settings(result: Result) -> dict[str, Any]:
    """The settings that bear on this result."""
    settings: dict[str, Any] = {"method": result.method, "gamma": result.gamma, "tol": result.tol}
    if result.softness:
        settings["softness"] = result.softness
    if result.method == "block-arnoldi":
        settings["block_size"] = result.block_size
    if result.method == "skk-l":
        settings["ell"] = result.ell
    if result.stop != "residual":
        settings["stop"] = result.stop
    if result.seed:
        settings["seed"] = result.seed
    if result.status in ("max_iter", "time_limit", "cancelled"):
        settings["max_iter"] = result.iterations  # unlike a time limit, the same on any machine
    return settings


def _totals_code(origin: Origin) -> tuple[list[str], list[str], list[str]]:
    """The Python lines that define the totals, the keywords that pass them, and the flags."""
    lines, keywords, words = [], [], []
    for name, values in origin.totals().items():
        if values.size > _MOST_INLINE_TOTALS:
            python, word = f"np.loadtxt('{name}.txt')", f"{name}.txt"
        else:
            numbers = [repr(value).removesuffix(".0") for value in values.tolist()]
            python, word = f"[{', '.join(numbers)}]", ",".join(numbers)
        lines.append(f"{name} = {python}")
        keywords.append(f"{name}={name}")
        words += flags({name: word})
    if origin.rescale_totals:
        keywords.append("rescale_totals=True")
        words.append("--rescale-totals")
    if origin.entry and origin.entry.row_sums and not origin.totals():
        words += ["--row-sums", "1"]  # else the command would take the entry's own totals
    return lines, keywords, words


def _keywords(options: Mapping[str, Any]) -> Iterable[str]:
    return (f"{name}={value!r}" for name, value in options.items())
