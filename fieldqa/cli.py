"""The `fieldqa` command."""

import click

from fieldqa.commands import accounts, calculations, evidence, servers
from fieldqa.commands.deployment.command import deploy


@click.group(
    commands=[
        servers.demo,
        servers.serve,
        deploy,
        calculations.check,
        calculations.select,
        accounts.user,
        accounts.token,
        evidence.backup,
        evidence.restore,
        evidence.verify,
    ]
)
@click.version_option(package_name="fieldqa")
def main() -> None:
    """Field quality assurance for the fastening of steel deck."""
