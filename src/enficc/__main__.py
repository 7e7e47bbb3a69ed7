"""The `enficc` program."""

from enficc.cli.ending import run_to_a_clean_end


def _command() -> None:
    from enficc.cli import main as commands  # Only now, so that Ctrl-C is already seen to.

    commands.main()


def main() -> None:
    run_to_a_clean_end(_command)


if __name__ == "__main__":
    main()
