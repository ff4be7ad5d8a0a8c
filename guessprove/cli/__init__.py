"""The command line. Results go to standard output, everything else to standard error."""

import gc
import os
import sys

from guessprove import limits
from guessprove.cli import streams
from guessprove.errors import InputError, NoProof, Rejected
from guessprove.notation.plain import printable


def main() -> None:
    # Work is shared out by prime, so threads within BLAS would only compete with the workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Start-up makes many objects and no garbage, and would spend a tenth of its time collecting.
    gc.set_threshold(100_000)
    streams.guard()
    code, message = _outcome()
    if message:
        print(printable(message), file=sys.stderr)
    sys.exit(code)


def _run() -> int:
    limits.require_supported_system()
    from guessprove.cli import catalog_commands, commands, entry_command, options, sweep_command

    commands.cli.add_command(catalog_commands.catalog)
    commands.cli.add_command(sweep_command.sweep)
    commands.cli.add_command(entry_command.entry)
    arguments = list(map(options.protected, sys.argv[1:]))
    try:
        return commands.cli.main(arguments, "guessprove", standalone_mode=False) or 0
    finally:
        sys.stdout.flush()


def _outcome() -> tuple[int, str]:
    """The exit status, and the last message."""
    import click

    try:
        return _run(), ""
    except click.exceptions.NoArgsIsHelpError as usage:
        return 2, usage.format_message()
    except click.ClickException as fault:
        return 2, f"error: {fault.format_message()}"
    except streams.OutputLost as fault:
        return 2, "" if fault.reader_left else f"error: {fault}"
    except (InputError, OSError) as fault:
        return 2, f"error: {fault}"
    except MemoryError:
        return 2, f"error: {limits.out_of_memory()}"
    except Rejected as fault:
        return 1, f"rejected: {fault}"
    except NoProof as reason:
        return 3, f"no result: {reason}"
    except (click.Abort, KeyboardInterrupt):
        return 3, "interrupted"
    except Exception as fault:
        # Never the status of a verdict.
        return 70, f"internal error, please report it: {type(fault).__name__}: {fault}"
