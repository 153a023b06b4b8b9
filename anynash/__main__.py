"""The `anynash` command, and `python -m anynash`."""

from anynash._packages import put_own_packages_first


def main() -> None:
    put_own_packages_first()
    from app import cli

    cli.main()


if __name__ == "__main__":
    main()
