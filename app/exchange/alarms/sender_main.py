"""The sender's process: a request on each line of its input, an answer on each of its output."""

import json
import logging
import signal
import sys
import threading
from typing import Any

from app.exchange.alarms import services
from app.exchange.alarms.guard import guard

_output, _writing = sys.stdout, threading.Lock()


def main() -> None:
    """Ends with its input, and so with the server."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    # Apprise's log quotes URLs.
    logging.basicConfig(handlers=[logging.NullHandler()])
    services.service_for("json://localhost")  # loads all services, before the first alarm waits
    sys.addaudithook(guard)
    for line in sys.stdin:
        threading.Thread(target=_answer, args=[json.loads(line)], daemon=True).start()


def _answer(request: dict[str, Any]) -> None:
    url, answer = request["url"], {"id": request["id"]}
    try:
        if "body" in request:
            answer["error"] = services.send(url, request["title"], request["body"])
        else:
            answer["service"] = str(services.service_for(url).service_name)
    except services.RefusedUrl as refusal:
        answer["error"] = str(refusal)
    except Exception as error:
        answer["error"] = f"Apprise failed on it ({type(error).__name__})"
    with _writing:
        print(json.dumps(answer), file=_output, flush=True)


if __name__ == "__main__":
    main()
