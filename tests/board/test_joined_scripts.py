import pytest

from app.web.joined_scripts import joined


def test_the_board_gets_each_module_once_and_after_those_it_imports(http):
    script = http.get("/static/js/board/board.joined.js").text
    modules = [line.split()[-1] for line in script.splitlines() if line.startswith("// ---- ")]
    assert len(modules) == len(set(modules)) > 50
    assert (
        modules.index("core/dom.js") < modules.index("js/page.js") < modules.index("board/map.js")
    )


@pytest.mark.parametrize(
    "line",
    [
        "export let speed = 1;",
        "export default 1;",
        'import * as all from "./other.js";',
        'import { one as two } from "./other.js";',
        'import "./entry.js";',
        "const other = await import(name);",
        "const here = import.meta.url;",
    ],
)
def test_what_would_work_differently_once_joined_is_refused(tmp_path, line):
    (tmp_path / "other.js").write_text("export const one = 1;")
    (tmp_path / "entry.js").write_text(line)
    with pytest.raises(ValueError, match=r"entry\.js"):
        joined(tmp_path / "entry.js")
