from app.core.settings import Settings
from tests.support.service import turnout


def test_a_heartbeat_file_that_cannot_be_written_is_refused_by_name(tmp_path):
    file = tmp_path / "missing" / "heartbeat"
    result = turnout(Settings(data_dir=tmp_path), "worker", "--heartbeat-file", file)
    assert result.returncode == 2
    assert f"cannot write to {file}" in result.stderr
