"""The `kit` command. Each subcommand imports what it needs only once it is chosen."""

import argparse
import errno
import io
import math
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from kit.cli.export import TARGETS
from kit.notation.errors import KitError, error, quoted
from kit.notation.language import LANGUAGES, text
from kit.notation.settings import configure
from kit.workspace.system_language import system_language

FAILED, MISUSED, INTERRUPTED = 1, 2, 130

_LAB_FLAGS = {"--copy-only", "--help", "--language", "--teacher", "-h"}
# After any other flag of Jupyter's, a bare word is that flag's value, and not the folder.
_JUPYTER_SWITCHES = {
    *("--allow-root", "--autoreload", "--collaborative", "--custom-css", "--debug"),
    *("--expose-app-in-browser", "--no-browser", "-y"),
}
# argparse has no French of its own.
_COMPLAINTS = {
    "cli.missing": r"the following arguments are required: (?P<what>.+)",
    "cli.unknown": r"unrecognized arguments: (?P<what>.+)",
    "cli.no_value": r"argument (?P<what>\S+): expected one argument",
    "cli.no_command": r"argument \S+: invalid choice: '(?P<what>.*?)' .*",
    "cli.bad_value": r"argument (?P<what>\S+): (?P<why>.+)",
}
_FILE_TROUBLES = {
    errno.ENOENT: "cli.file.missing",
    errno.EACCES: "cli.file.denied",
    errno.EPERM: "cli.file.denied",
    errno.EROFS: "cli.file.denied",
    errno.ENOSPC: "cli.file.full",
    errno.EISDIR: "cli.file.is_folder",
    errno.ENOTDIR: "cli.file.in_the_way",
    errno.EEXIST: "cli.file.in_the_way",
}


class _Formatter(argparse.HelpFormatter):
    def add_usage(self, usage: Any, actions: Any, groups: Any, prefix: str | None = None) -> None:
        super().add_usage(usage, actions, groups, text("cli.usage") if prefix is None else prefix)


class _Parser(argparse.ArgumentParser):
    """A parser whose help and complaints are in the language in force."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, add_help=False, allow_abbrev=False, formatter_class=_Formatter)
        self._positionals.title = text("cli.arguments")
        self._optionals.title = text("cli.options")
        self.add_argument("-h", "--help", action="help", help=text("cli.help"))
        self.add_argument(
            "--language",
            type=_language,
            default=argparse.SUPPRESS,
            metavar="|".join(LANGUAGES),
            help=text("cli.language"),
        )

    def error(self, message: str) -> NoReturn:
        for key, pattern in _COMPLAINTS.items():
            if found := re.fullmatch(pattern, message):
                message = text(key, **found.groupdict())
                break
        self.exit(MISUSED, f"{message}\n{text('cli.see_help', command=self.prog)}\n")


def _language(word: str) -> str:
    if word.lower() not in LANGUAGES:
        listed = ", ".join(LANGUAGES)
        raise argparse.ArgumentTypeError(text("cli.no_language", given=quoted(word), known=listed))
    return word.lower()


def _target(word: str) -> str:
    if word.lower() not in TARGETS:
        known = ", ".join(TARGETS)
        raise argparse.ArgumentTypeError(text("export.no_target", given=quoted(word), known=known))
    return word.lower()


def _positive(word: str) -> float:
    try:
        number = float(word.replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise argparse.ArgumentTypeError(text("cli.not_positive", given=quoted(word)))
    return number


def _step(word: str) -> float:
    if not 0.01 <= (step := _positive(word)) <= 1:
        raise argparse.ArgumentTypeError(text("cli.not_a_step", given=quoted(word)))
    return step


def _count(word: str) -> int:
    if not re.fullmatch("0*[1-9][0-9]{0,5}", word):
        raise argparse.ArgumentTypeError(text("cli.not_a_count", given=quoted(word)))
    return int(word)


def _path(word: str) -> Path:
    """Windows' shells leave ``~`` as it is, and Word's lock files have names that start with it."""
    return Path(word).expanduser() if Path(word).parts[:1] == ("~",) else Path(word)


def _parser() -> _Parser:
    parser = _Parser(prog="kit", description=text("cli.about"))
    parser.add_argument("--version", action="store_true", help=text("cli.version"))
    commands = parser.add_subparsers(dest="command", metavar=text("cli.command"))

    def command(name: str, *arguments: tuple[str, dict[str, Any]]) -> None:
        about = text(f"cli.{name}.about")
        subparser = commands.add_parser(name, help=about, description=about)
        if name == "lab":
            subparser.epilog = text("cli.lab.others")
        for flags, options in arguments:
            key = f"cli.{name}.{flags.split()[-1].lstrip('-')}"
            if "type" in options:
                options["metavar"] = text(f"{key}.name")
            options["help"] = options.get("help") or text(f"{key}.help")
            subparser.add_argument(*flags.split(), **options)

    command(
        "lab",
        ("folder", {"type": _path, "nargs": "?"}),
        ("--teacher", {"action": "store_true"}),
        ("--copy-only", {"action": "store_true"}),
    )
    command(
        "release",
        ("solution", {"type": _path}),
        ("-o --output", {"type": _path}),
        ("--graded", {"action": "store_true"}),
        ("--capytale", {"action": "store_true"}),
        ("--paper", {"action": "store_true"}),
        ("--class", {"type": _path, "dest": "class_list"}),
    )
    command(
        "grade",
        ("solution", {"type": _path}),
        ("submissions", {"type": _path}),
        ("-o --output", {"type": _path}),
        ("--jobs", {"type": _count}),
        ("--timeout", {"type": _positive}),
        ("--out-of", {"type": _positive}),
        ("--worksheet", {"type": _path}),
        ("--class", {"type": _path, "dest": "class_list"}),
        ("--round", {"type": _step}),
        ("--round-up", {"type": _step}),
        ("--core", {"action": "store_true"}),
        ("--before", {"type": _path}),
    )
    targets = " ".join(text(f"export.target.{name}") for name in TARGETS)
    command(
        "export",
        ("target", {"type": _target, "help": targets}),
        ("folder", {"type": _path}),
        ("--add", {"type": _path, "action": "extend", "nargs": "+", "default": []}),
    )
    return parser


def _set_jupyter_flags_apart(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """The kit's own words, and those that follow ``lab`` and are meant for Jupyter."""
    own: list[str] = []
    jupyter: list[str] = []
    in_lab = awaits_value = False
    for place, word in enumerate(words):
        if not in_lab:
            in_lab = word == "lab" and not {"release", "grade", "export"} & set(own)
            own.append(word)
        elif word == "--":
            return own, [*jupyter, *words[place + 1 :]]
        elif word.startswith("-"):
            ours = word.partition("=")[0] in _LAB_FLAGS
            (own if ours else jupyter).append(word)
            awaits_value = not (ours or "=" in word or word in _JUPYTER_SWITCHES)
        else:
            (jupyter if awaits_value else own).append(word)
            awaits_value = False
    return own, jupyter


def _language_asked(words: Sequence[str]) -> str | None:
    """Read ahead of the parser, whose own texts depend on it."""
    asked = re.findall(r"(?:^|\0)--language[\0=](\w+)", "\0".join(words))
    return next((code.lower() for code in asked[::-1] if code.lower() in LANGUAGES), None)


def _run(own: list[str], jupyter: list[str], language: str) -> int:
    parser = _parser()
    given = parser.parse_args(own)
    if given.version:
        from importlib.metadata import version

        print("uncertainty-kit", version("uncertainty-kit"))
        return 0
    if given.command == "lab":
        from kit.cli import lab

        return lab.run(given.folder, language, given.teacher, given.copy_only, jupyter)
    if given.command == "release":
        from kit.cli import release

        if given.paper and given.capytale:
            raise error("export.not_on_paper")
        if given.paper:
            return release.on_paper(given.solution, given.class_list, given.output)
        if given.class_list:
            raise error("paper.class_alone")
        return release.run(given.solution, given.output, given.graded, given.capytale)
    if given.command == "export":
        return TARGETS[given.target](given.folder, language, given.add)
    if given.command == "grade":
        from kit.cli import grade
        from kit.grading.pipeline import Options

        options = Options(
            given.jobs,
            given.timeout,
            given.out_of,
            given.worksheet,
            getattr(given, "language", None),
            given.class_list,
            given.round_up or given.round or 0,
            bool(given.round_up),
            given.core,
            given.before,
        )
        return grade.run(given.solution, given.submissions, given.output, options)
    parser.print_help()
    return 0


def _explained(trouble: OSError) -> KitError:
    path = trouble.filename2 or trouble.filename
    key = _FILE_TROUBLES.get(trouble.errno or 0)
    if key and (path or trouble.errno == errno.ENOSPC):
        return error(key, path=path)
    return error("cli.file.other", reason=trouble)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe has no σ, ✓ or thin space
            stream.reconfigure(errors="replace")
    own, jupyter = _set_jupyter_flags_apart(sys.argv[1:] if arguments is None else arguments)
    language = _language_asked(own) or system_language(LANGUAGES)
    with configure(language=language):
        try:
            return _run(own, jupyter, language)
        except KitError as trouble:
            print(trouble, file=sys.stderr)
        except OSError as trouble:
            print(_explained(trouble), file=sys.stderr)
        except KeyboardInterrupt:
            print(text("cli.interrupted"), file=sys.stderr)
            return INTERRUPTED
    return FAILED
