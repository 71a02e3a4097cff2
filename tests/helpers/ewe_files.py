"""The small web of `web_files` as Ecopath with Ecosim saves it, with a scenario and prices."""

from helpers.web_files import eiixml, ewe_tables

WEB_GRIDS = {
    "Basic input": """\
,Group name,Hab area (proportion),Biomass in habitat area (t/km²),Production / biomass (/year),\
Consumption / biomass (/year),Ecotrophic Efficiency,Other mortality,Production / consumption,\
Unassim. consumption,Detritus import (t/km²/year),
1,Gannet,1,0.02,0.1,50,,,,0.2,,
2,Ling,0.25,8,0.5,2.5,,,,0.2,,
3,Sand eel,1,5,1.6,8,,,,0.2,,
4,Copepods,1,,20,80,0.8,,,0.3,,
5,Algae,1,10,100,,,,,,,
6,Detritus,1,40,,,,,,,0,
""",
    "Diet composition": """\
,Prey \\ predator,1,2,3,4,
1,Gannet,0,0,0,0,
2,Ling,0.1,0.04,0,0,
3,Sand eel,0.65,0.76,0,0,
4,Copepods,0,0.2,1,0,
5,Algae,0,0,0,0.875,
6,Detritus,0,0,0,0.125,
,Import,0.25,0,0,0,
,Sum,1,1,1,1,
,(1 - Sum),0,0,0,0,
""",
}


def _by_fleet(unit, ling, sand_eel, total=True):
    cells = {"Ling": ling, "Sand eel": sand_eel}
    names = ("Gannet", "Ling", "Sand eel", "Copepods", "Algae", "Detritus")
    rows = [
        f"{n},{name}," + f"{cells.get(name, 0)}," * (1 + total) for n, name in enumerate(names, 1)
    ]
    return "\n".join([f",Group name,Trawl ({unit})," + "Total," * total, *rows, ""])


WEB_GRIDS["Landings"] = _by_fleet("t/km²/year", 0.4, 1.25)
WEB_GRIDS["Discards"] = _by_fleet("t/km²/year", 0.05, 0)
OTHER_GRIDS = {
    "Off-vessel price": _by_fleet("EUR/biomass", 2.5, 0.2, total=False),
    "Definition of fleets": """\
,Fleet name,Fixed cost (%),Effort related cost (%),Sailing related cost (%),Profit (%),
1,Trawl,10,30,25,35,
""",
    "Group info": """\
,Group name,Max rel. P/B,Max rel. feeding time,"Feeding time adjust rate [0,1]",\
"Switching power parameter [0,2]",
1,Gannet,,2,0.5,0,
2,Ling,,3,0,1.5,
3,Sand eel,,2,0,0,
4,Copepods,,2,0,0,
5,Algae,4,,,,
""",
    "Vulnerabilities": """\
,Prey \\ predator,1,2,3,4,
1,Gannet,,,,,
2,Ling,2,2,,,
3,Sand eel,1.25,30,,,
4,Copepods,,2,2,,
5,Algae,,,,2,
6,Detritus,,,,2,
""",
    "Fishing effort functions grid": "Index,1,\nImage,,\nName,Trawl,\n"
    + "".join(f"{month},{1 if month <= 12 else 1.5},\n" for month in range(1, 25)),
    "Time series grid": """\
Index,1,2,3,
Image,,,,
Name,Survey,Landed,Hours,
Weight,0.5,1,1,
Target,2: Ling,3: Sand eel,1: Trawl,
2nd target,,,,
Type,Relative biomass (reference) (0),Catches (reference) (6),Fishing effort (forcing) (3),
Interval,Annual,Annual,Annual,
1990,1.5,1.25,1,
1991,,1.75,1.5,
1992,0.75,2.5,2,
""",
}


def write_grids(folder, changed=(), name="Firth-{}.csv"):
    """Write every grid. `changed` replaces some by title, and None leaves one out."""
    folder.mkdir(parents=True, exist_ok=True)
    for title, text in (WEB_GRIDS | OTHER_GRIDS | dict(changed)).items():
        if text is not None:
            (folder / name.format(title)).write_text(text, encoding="utf-8")
    return folder


def _rows(columns, *rows):
    return [dict(zip(columns.split(), row, strict=True)) for row in rows]


def model_tables():
    """Return the tables of a model file that holds what the grids do, and a second scenario.

    The scenario's own IDs are a shuffle of Ecopath's, so that taking one for the other shows.
    """
    tables = ewe_tables()
    for row, price in zip(tables["EcopathCatch"], (2.5, 0.2), strict=True):
        row["Price"] = price
    tables["EcopathFleet"][0] |= {"FixedCost": 10, "VariableCost": 30, "SailingCost": 25}
    return tables | {
        "EcosimScenario": _rows("ScenarioID ScenarioName TotalTime", (8, "Flat", 5), (3, "Fit", 2)),
        "EcosimScenarioGroup": _rows(
            "ScenarioID GroupID EcopathGroupID Pbmaxs FtimeMax FtimeAdjust SwitchPower",
            (3, 7, 4, 2, 2, 0.5, 0),
            (3, 9, 7, 2, 3, 0, 1.5),
            (3, 4, 9, 2, 2, 0, 0),
            (3, 3, 2, 2, 2, 0, 0),
            (3, 2, 3, 4, 2, 0, 0),
            (8, 20, 4, 2, 2, 1, 0),
        ),
        "EcosimScenarioForcingMatrix": _rows(
            "ScenarioID PredID PreyID vulnerability", (3, 7, 4, 1.25), (3, 9, 4, 30), (3, 4, 7, 99)
        ),
        "EcosimScenarioFleet": _rows("ScenarioID EcopathFleetID FishRateShapeID", (3, 5, 11)),
        "EcosimShape": _rows("ShapeID ShapeType IsSeasonal", (11, 11, 0), (12, 8, 1), (13, 10, 0)),
        "EcosimShapeFishRate": _rows("ShapeID zScale", (11, "1 " * 12 + "1.5 " * 12)),
        "EcosimShapeTime": _rows("ShapeID Title zScale", (12, "Light", "0.5 " * 6 + "1.5 " * 6)),
        "EcosimShapeMediation": _rows("ShapeID Title IMedBase zScale", (13, "Cover", 2, "3 2 1")),
        "EcosimTimeSeriesDataset": _rows(
            "DatasetID DatasetName FirstYear NumPoints DataInterval", (6, "Past", 1990, 3, 0)
        ),
        "EcosimTimeSeries": _rows(
            "TimeSeriesID DatasetID DatName DatType WtType TimeValues",
            (1, 6, "Survey", 0, 0.5, "1.5 -9999 0.75"),
            (2, 6, "Landed", 6, 1, "1.25 1.75 2.5"),
            (3, 6, "Hours", 3, 1, "1 1.5 2 7"),
        ),
        "EcosimTimeSeriesGroup": _rows("TimeSeriesID GroupID", (1, 7), (2, 9)),
        "EcosimTimeSeriesFleet": _rows("TimeSeriesID FleetID", (3, 5)),
        "Pedigree": _rows("LevelID Confidence", (1, 10), (2, 40)),
        "EcopathGroupPedigree": _rows(
            "GroupID VarName LevelID",
            (7, "BiomassAreaInput", 1),
            (9, "PBInput", 2),
            (4, "DietComp", 2),
        ),
    }


def write_model(folder, tables=None):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "firth.eiixml").write_text(eiixml(tables or model_tables()), encoding="utf-8")
    return folder / "firth.eiixml"
