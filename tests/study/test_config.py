import codecs
import json
import runpy
from pathlib import Path

import jsonschema
import pytest
from helpers.studies import SMALL, write_study

from forageflow.bundle import ROOT, bundled_studies, find_config
from forageflow.errors import InputError
from forageflow.pipeline.flow import Flow
from forageflow.pipeline.preflight import check_web
from forageflow.study.config_file import load_study
from forageflow.support.yaml_text import parse_yaml, to_yaml


@pytest.fixture
def config(tmp_path):
    return write_study(tmp_path)


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("tradeofs={}", ["'tradeofs'", "Did you mean 'tradeoffs'"]),
        ("tradeoffs.drws=5", ["tradeoffs:", "'drws'", "Did you mean 'draws'"]),
        ("tradeoffs.draws=0", ["tradeoffs.draws", "got 0"]),
        ("tradeoffs.draws=true", ["'draws' must be a number"]),
        ("tradeoffs.draws=2.5", ["tradeoffs.draws"]),
        ("tradeoffs.draws=1e12", ["tradeoffs.draws"]),
        ("tradeoffs.forage=[Sardine, Sardine]", ["Sardine more than once"]),
        ("execution.max_failed_share=.nan", ["execution.max_failed_share"]),
        ("seed=-1", ["seed"]),
        ("seed.x=1", ["'seed' has no keys"]),
        ("seed", ["KEY=VALUE"]),
        ("only=[control]", ["'control'", "tradeoffs"]),
        ("tradeoffs=null", ["no analysis"]),
        ("web.pedigree=null", ["needs a `pedigree`"]),
        ("web.draws.source=published", ["needs a `dataset`"]),
        ("web.dataset=california_current", ["either `model` or `dataset`"]),
        ("tradeoffs.assumed={prices: guessed}", ["'prices' is marked"]),
    ],
)
def test_an_impossible_setting_is_refused_by_name(config, assignment, words):
    with pytest.raises(InputError) as error:
        load_study([config], [assignment])
    assert all(word in str(error.value) for word in words), error.value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SMALL + "seed: 4\n", "line 15 .* duplicate key"),
        (SMALL.replace("  diet", "\tdiet"), "line 5 .* not tabs"),
        ("", "empty"),
        ("- a\n", "not a config"),
        ("extends: study.yaml\n", "extends itself"),
        ("extends: exampel\n", "Did you mean 'example'"),
        ("a: &a [*a]\n", "nested too deeply|more than"),
        ("a: !!python/object/apply:os.getcwd []\n", "not valid YAML"),
        (
            "a0: &a0 [1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40)),
            "more than",
        ),
    ],
    ids=range(9),
)
def test_a_faulty_file_is_named(config, text, words):
    config.write_text(text)
    with pytest.raises(InputError, match=f"study.yaml.*({words})"):
        load_study([config])


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + SMALL.encode(),
        SMALL.encode("utf-16"),
        SMALL.replace("\n", "\r\n").encode(),
        SMALL.replace("draws: 60", "draws: 6e1  # sixty").encode(),
        SMALL.replace("draws: 60", "draws: 060").encode(),
        to_yaml(dict(reversed(parse_yaml(SMALL, "").items()))).encode(),
        json.dumps(parse_yaml(SMALL, "")).encode(),
    ],
    ids=["bom", "utf-16", "crlf", "exponent", "leading zero", "key order", "json"],
)
def test_every_way_of_saving_gives_the_same_plan(config, saved):
    clean = Flow(load_study([config])).report.key
    config.write_bytes(saved)
    assert Flow(load_study([config])).report.key == clean


def test_an_overlay_keeps_the_paths_of_the_config_that_it_extends(config, tmp_path):
    overlay = tmp_path / "elsewhere" / "more.yaml"
    overlay.parent.mkdir()
    overlay.write_text("extends: ../study.yaml\ntradeoffs: {draws: 7, guilds: {}}\n")
    study = load_study([overlay])
    assert study.web.model == tmp_path / "groups.csv"
    assert (study.tradeoffs.draws, study.tradeoffs.guilds) == (7, {})
    assert study.tradeoffs.forage == ["Sardine", "Anchovy"]


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("tradeoffs.forage=[Sardin]", "tradeoffs.forage: .*'Sardin'.*Did you mean 'Sardine'"),
        ("tradeoffs.values=nowhere.csv", "`tradeoffs` section names .*nowhere.csv"),
        ("web=null", "needs a food web"),
        (
            "tradeoffs={forage: [Sardine], draws: 1e7, shard_size: 1}",
            "raise `tradeoffs.shard_size`",
        ),
    ],
)
def test_a_study_that_cannot_work_is_refused_before_any_job(config, tmp_path, assignment, words):
    flow = Flow(load_study([config], [assignment]))
    with pytest.raises(InputError, match=words):
        check_web(flow.planned(), tmp_path)


@pytest.mark.parametrize(
    ("section", "expected"),
    [
        ("{}", ["assumed: Ecosim vulnerability of 2, unless set by table"]),
        ("{assumed: {handling: ours}}", ["assumed: ours", "assumed: Ecosim vulnerability of 2"]),
        ("{assumed: {vulnerability: null}}", []),
        ("{calibrated: {vulnerability: fitted}}", ["calibrated: fitted"]),
        ("{vulnerability: 3}", []),
        ("{vulnerability: 3, assumed: {handling: ours}}", ["assumed: ours"]),
    ],
)
def test_a_users_marks_add_to_the_default_ones(config, section, expected):
    section = section.replace("{", "{targets: [Sardine], assessment_error: 0.3, ", 1)
    config.write_text(f"{SMALL}depletion: {section}\n")
    marks = load_study([config]).depletion.marks()
    assert len(marks) == len(expected)
    assert all(map(str.startswith, marks, expected))


def test_marking_the_prices_leaves_the_functional_responses_marked(config):
    marks = load_study([config], ["tradeoffs.assumed={values: guesses}"]).tradeoffs.marks()
    assert [mark.split()[1] for mark in marks] == ["functional-response", "guesses"]


def test_an_unknown_study_lists_the_bundled_ones(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'california_current'"):
        find_config("california", tmp_path)


@pytest.mark.parametrize("name", bundled_studies())
def test_bundled_studies_plan_and_survive_being_spelled_out(name, tmp_path):
    study = load_study([bundled_studies()[name]])
    spelled = tmp_path / "spelled.yaml"
    spelled.write_text(to_yaml(study.as_config(str)), encoding="utf-8")
    assert Flow(load_study([spelled])).report.key == Flow(study).report.key


def test_the_schema_and_the_reference_are_current():
    generated = runpy.run_path(ROOT / "workflow/schemas/generate.py")["generated"]()
    for path, text in generated.items():
        assert Path(path).read_text(encoding="utf-8") == text, "run `make reference`"


@pytest.mark.parametrize("name", ["example", "california_current"])
def test_the_schema_takes_the_bundled_configs_and_refuses_a_misspelt_key(name):
    schema = json.loads((ROOT / "workflow/schemas/config.schema.json").read_text(encoding="utf-8"))
    given = parse_yaml(bundled_studies()[name].read_text(encoding="utf-8"), name)
    jsonschema.validate(given, schema)
    given["tradeoffs"]["drws"] = 5
    with pytest.raises(jsonschema.ValidationError, match="drws"):
        jsonschema.validate(given, schema)
