import os
import signal
from functools import partial

from app.web.board.drawing import draw
from app.web.board.picture import Rights
from app.web.board.render_process import RenderProcess
from tests.support.api import eventually
from tests.support.databases import sqlite_only

DISPATCHER = Rights(sees_patients=True, dispatches=True)


def drawn_where(database, slug):
    drawing = draw(database, slug=slug, audiences=[DISPATCHER])
    return os.getpid(), drawing.pictures[DISPATCHER].digests


@sqlite_only
def test_the_render_process_draws_the_same_picture_and_may_die_unnoticed(api, database):
    api.incident()
    render_process, task = RenderProcess(database), partial(drawn_where, slug=api.slug)
    here, expected = task(database)

    def drawn_elsewhere():
        pid, digests = render_process.run(task)
        assert digests == expected
        return pid != here and pid

    with render_process.running():
        first = eventually(drawn_elsewhere)
        os.kill(first, signal.SIGKILL)
        assert eventually(drawn_elsewhere) != first
