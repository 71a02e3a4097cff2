"""A small invented web that can be worked by hand, in each form of file."""

import csv
import io
from dataclasses import fields, replace
from xml.sax.saxutils import escape

import numpy as np
import openpyxl

from forageflow.formats.read import read_web

GROUPS = """\
Group,Type,Biomass,PB,QB,EE,ProdCons,BioAcc,Unassim,DetInput,Detritus,Trawl,Trawl.disc
Gannet,0,0.02,0.1,50,,,0,0.2,,1,0,0
Ling,0,2,0.5,2.5,,,0,0.2,,1,0.4,0.05
Sand eel,0,5,1.6,8,,,0,0.2,,1,1.25,0
Copepods,0,,20,80,0.8,,0,0.3,,1,0,0
Algae,1,10,100,,,,0,0,,1,0,0
Detritus,2,40,,,,,0,0,0,0,0,0
Trawl,3,,,,,,,,,1,,
"""
DIET = """\
Group,Gannet,Ling,Sand eel,Copepods,Algae
Gannet,,,,,
Ling,0.1,0.04,,,
Sand eel,0.65,0.76,,,
Copepods,,0.2,1,,
Algae,,,,0.875,
Detritus,,,,0.125,
Import,0.25,,,,
"""
STANZAS = """\
StGroupNum,StanzaNum,GroupNum,Group,First,Last,Z,Leading
1,1,3,Sand eel,0,23,1.6,FALSE
1,2,2,Ling,24,400,0.5,TRUE
"""
STANZA_GROUPS = """\
StGroupNum,StanzaGroup,nstanzas,VBGF_Ksp,VBGF_d,Wmat,RecPower,BAB
1,Gadoid,2,0.3,0.6666666666666666,0.25,1,0
"""


def write_tables(folder, groups=GROUPS, diet=DIET, **others):
    """Write each text or bytes as NAME.csv, and return the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in {"groups": groups, "diet": diet, **others}.items():
        (folder / f"{name}.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
    return folder


def read_tables(folder, groups=GROUPS, diet=DIET, **others):
    return read_web(write_tables(folder, groups, diet, **others))


def edited(text, old, new):
    assert old in text
    return text.replace(old, new)


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def text_of(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", **dialect).writerows(rows)
    return text.getvalue()


def with_values(web, group, **values):
    """Return a web with some inputs of one group changed."""
    arrays = {name: getattr(web, name).copy() for name in values}
    for name, value in values.items():
        arrays[name][web.index(group)] = value
    return replace(web, **arrays)


def assert_same_web(found, wanted, rtol=1e-13, atol=0.0, ignore=()):
    for name in (field.name for field in fields(wanted) if field.name not in ignore):
        ours, theirs = getattr(found, name), getattr(wanted, name)
        if isinstance(theirs, np.ndarray):
            np.testing.assert_allclose(ours, theirs, rtol, atol, err_msg=name, strict=True)
        else:
            assert ours == theirs, name


def write_workbook(path, **sheets):
    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows_of(text):
            sheet.append([typed(cell) for cell in row])
    book.save(path)
    return path


def ewe_tables():
    """Return the small web as Ecopath's tables, whose IDs and rows are not in the web's order."""
    keys = ("GroupID", "GroupName", "Sequence", "Type", "Biomass", "ProdBiom", "ConsBiom")
    rows = [
        (1, "Detritus", 6, 2, 40, -9999, -9999, 0, 0, 0),
        (9, "Sand eel", 3, 0, 5, 1.6, 8, -9999, 0.2, 0),
        (4, "Gannet", 1, 0, 0.02, 0.1, 50, -9999, 0.2, 0.25),
        (2, "Copepods", 4, 0, -9999, 20, 80, 0.8, 0.3, 0),
        (7, "Ling", 2, 0, 2, 0.5, 2.5, -9999, 0.2, 0),
        (3, "Algae", 5, 1, 10, 100, -9999, -9999, 0, 0),
    ]
    links = [(4, 7, 0.1), (4, 9, 0.65), (7, 7, 0.04), (7, 9, 0.76), (7, 2, 0.2), (9, 2, 1)]
    links += [(2, 3, 0.875), (2, 1, 0.125), (4, 1, 0), (7, 1, 0), (9, 1, 0), (3, 1, 0)]
    return {
        "EcopathGroup": [
            dict(zip((*keys, "EcoEfficiency", "Unassim", "ImpVar"), row, strict=True))
            for row in rows
        ],
        "EcopathDietComp": [
            {"PredID": predator, "PreyID": prey, "Diet": share, "DetritusFate": int(prey == 1)}
            for predator, prey, share in links
        ],
        "EcopathFleet": [{"FleetID": 5, "FleetName": "Trawl", "Sequence": 1}],
        "EcopathCatch": [
            {"GroupID": 7, "FleetID": 5, "Landing": 0.4, "Discards": 0.05},
            {"GroupID": 9, "FleetID": 5, "Landing": 1.25, "Discards": 0},
        ],
        "EcopathDiscardFate": [{"GroupID": 1, "FleetID": 5, "DiscardFate": 1}],
        "Stanza": [],
        "StanzaLifeStage": [],
    }


def eiixml(tables):
    lines = ['<?xml version="1.0"?>', '<EwEModel Name="Invented">']
    for name, rows in tables.items():
        columns = sorted({column for row in rows for column in row})
        typed = ",".join(f"{column}:System.String" for column in columns)
        lines.append(f'<Table Name="{name}" Columns="{typed}">')
        for row in rows:
            cells = text_of([[row.get(column, "") for column in columns]]).strip()
            lines.append(f"<Row>{escape(cells)}</Row>")
        lines.append("</Table>")
    return "\n".join([*lines, "</EwEModel>"])
