"""The certificates' files, in a folder that only its owner may read."""

import os
from pathlib import Path
from tempfile import NamedTemporaryFile

from cryptography import x509

from app.core.settings import Settings


class TlsFolder:
    def __init__(self, settings: Settings) -> None:
        self.path = settings.data_dir / "tls"
        # Each of these two has its key in the same file, so that both are replaced in one step.
        self.authority = self.path / "authority.pem"
        self.server = self.path / "server.pem"
        # What devices install.
        self.public_authority = self.path / "authority.crt"
        # The certificate in use, whoever made it, for `turnout doctor`.
        self.in_use = self.path / "in-use.crt"

    def write(self, file: Path, content: bytes) -> None:
        """All or nothing, even if the power fails."""
        self.path.mkdir(mode=0o700, exist_ok=True)
        with NamedTemporaryFile(dir=self.path, delete=False) as draft:
            draft.write(content)
            draft.flush()
            os.fsync(draft.fileno())
        Path(draft.name).replace(file)


def read_certificate(file: Path) -> x509.Certificate:
    """The first in the file. Raises OSError or ValueError."""
    return x509.load_pem_x509_certificate(file.read_bytes())
