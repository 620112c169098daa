"""GitHub Classroom: hw0-submissions/hw0-slee/ is one student's whole clone."""

import re

from .base import Claim, Download, Platform

_CLONE = re.compile(
    r"(^|/)(?P<title>[^/]+)-submissions/((?P=title)-submissions/)?"
    r"(?P=title)-(?P<user>[^/]+)/"
)


class GitHubClassroom(Platform):
    name = "GitHub Classroom"

    def claim(self, download: Download) -> list[Claim]:
        claims = []
        for file in download.files:
            # The outer folder may be the very one that FROM= names.
            if match := _CLONE.search(f"{download.source.stem}/{file.name}/"):
                claims.append(Claim(file, match["user"], match["user"]))
        return claims
