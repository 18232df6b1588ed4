"""Send files to the import and alert routes."""

import json
from io import BytesIO

from openpyxl import Workbook

CALL_DEFAULTS = {"severity": 3, "requires": "fire"}


def upload(api, kind, content, *, path="imports", expect=201, **options):
    data = content.encode() if isinstance(content, str) else content
    form = {"kind": kind, "options": json.dumps(options)}
    return api.expecting(expect, "POST", path, data=form, files={"file": ("list.csv", data)})


def preview(api, kind, content, **options):
    return upload(api, kind, content, path="imports/preview", expect=200, **options)


def notices(report, level):
    return [notice for notice in report["notices"] if notice["level"] == level]


def pick(records, *names):
    return [tuple(record[name] for name in names) for record in records]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := BytesIO())
    return file.getvalue()


def cap(identifier, *, kind="Alert", status="Actual", minute=0, refers=(), info=None):
    references = " ".join(f"met@example.org,{each},2020-01-01T00:00:00Z" for each in refers)
    if info is None:
        info = f"""<category>Fire</category><severity>Severe</severity>
            <headline>Warning {identifier}</headline><area><areaDesc>Old town</areaDesc>
            <polygon>47,9 47,9.2 47.2,9.2 47.2,9 47,9</polygon></area>"""
    return f"""<?xml version="1.0"?><alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
        <identifier>{identifier}</identifier><sender>met@example.org</sender>
        <sent>2020-01-01T10:{minute:02}:00+01:00</sent><status>{status}</status>
        <msgType>{kind}</msgType><references>{references}</references>
        <info>{info}</info></alert>"""


def send_alert(api, document, expect=201):
    headers = {"Content-Type": "application/cap+xml"}
    return api.expecting(expect, "POST", "alerts", content=document, headers=headers)
