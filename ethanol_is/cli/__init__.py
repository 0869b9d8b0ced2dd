"""The command line. Each command imports what it needs when it runs, so that all start quickly."""


def main() -> None:
    try:
        # Worker processes import this package too, and need none of the commands.
        from ethanol_is.cli.app import run
    except KeyboardInterrupt:  # Typer does the same once it has loaded
        raise SystemExit(130) from None

    run()
