"""The command line. Each command imports what it needs when it runs, so that all start quickly."""


def main() -> None:
    # Worker processes import this package too, and need none of the commands.
    from ethanol_is.cli.app import run

    run()
