"""The text of the systemd units and the Caddyfile. Their comments are for the administrator who reads them."""

from string import Template

from fieldqa.web.guards.bodies import MB
from fieldqa.web.guards.security import MOST_FORM_BYTES

# Each path is relative to the root of the server, or to the folder that takes its place.
SERVICE = "etc/systemd/system/fieldqa.service"
BACKUP_SERVICE = "etc/systemd/system/fieldqa-backup.service"
BACKUP_TIMER = "etc/systemd/system/fieldqa-backup.timer"
CADDYFILE = "etc/caddy/Caddyfile"


class _Template(Template):
    """A template whose placeholders begin with @, since systemd and Caddy have their own uses for $, % and braces."""

    delimiter = "@"


_SERVICE = """\
[Unit]
Description=FieldQA
After=network.target

[Service]
User=fieldqa
StateDirectory=fieldqa
StateDirectoryMode=0700
Environment=FIELDQA_DATA=/var/lib/fieldqa
Environment=FIELDQA_PUBLIC_URL=https://@domain
Environment=FIELDQA_PORT=@port
Environment=FIELDQA_TRUSTED_PROXY=127.0.0.1
# Uploads and downloads pass through temporary files, and /tmp may be in memory.
Environment=TMPDIR=/var/tmp
# Mail settings go in this file, with mode 600.
EnvironmentFile=-/etc/fieldqa.env
ExecStart=@python -m fieldqa serve
Restart=on-failure
# Only the server gets SIGTERM, so the processes that decode photos and make reports can finish what is in hand.
KillMode=mixed
# Each connection may have temporary files open.
LimitNOFILE=4096
NoNewPrivileges=yes
PrivateTmp=yes
ProtectHome=yes
ProtectSystem=strict

[Install]
WantedBy=multi-user.target
"""

_BACKUP_SERVICE = """\
[Unit]
Description=FieldQA backup

[Service]
Type=oneshot
User=fieldqa
StateDirectory=fieldqa-backups
StateDirectoryMode=0700
Environment=FIELDQA_DATA=/var/lib/fieldqa
ExecStart=/bin/sh -c 'exec @python -m fieldqa backup /var/lib/fieldqa-backups/$$(date +%%F-%%H%%M).zip'
ExecStart=@python -m fieldqa verify
# Old archives are deleted only if both steps above succeeded.
ExecStart=/usr/bin/find /var/lib/fieldqa-backups -name *.zip -mtime +14 -delete
"""

_BACKUP_TIMER = """\
[Unit]
Description=FieldQA backup, every night

[Timer]
OnCalendar=02:00
Persistent=true

[Install]
WantedBy=timers.target
"""

_CADDYFILE = """\
{
	# The address of a request may hold a QR code, so it is taken out of error lines. Do not turn on the access log.
	log default {
		format filter {
			wrap json
			fields {
				request>uri delete
				request>headers delete
			}
		}
	}
}

@domain {
	header Strict-Transport-Security "max-age=31536000"
	# This is just above FieldQA's largest limit, so that FieldQA's own refusal, which names the limit, comes first.
	request_body {
		max_size @{most_body_mib}MiB
	}
	reverse_proxy 127.0.0.1:@port
}
"""


def files(*, domain: str, port: int, python: str) -> dict[str, str]:
    """Return the text of each file by its path. The caller has checked that `domain` and `python` need no quoting."""
    values = {"domain": domain, "port": port, "python": python, "most_body_mib": MOST_FORM_BYTES // MB + 1}
    templates = {SERVICE: _SERVICE, BACKUP_SERVICE: _BACKUP_SERVICE, BACKUP_TIMER: _BACKUP_TIMER, CADDYFILE: _CADDYFILE}
    return {path: _Template(text).substitute(values) for path, text in templates.items()}
