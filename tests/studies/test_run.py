import shutil

import pytest

import simframe

DATA = "format_version: 1\ndata: {files: [penguins.csv], by: species}\n"


@pytest.fixture
def examples(root, tmp_path):
    return shutil.copytree(root / "docs/examples", tmp_path / "examples")


@pytest.fixture
def config(examples):
    def write(text):
        (examples / "study.yaml").write_text(text)
        return examples / "study.yaml"

    return write


def test_drift_gate_example(command, examples):
    done = command("run", examples / "drift-gate.yaml")
    assert (done.status, "strata species" in " ".join(done.out.split())) == (1, True)
    shutil.copy(examples / "season-2007.csv", examples / "season-2009.csv")
    assert command("run", examples / "drift-gate.yaml").status == 0


def test_three_groups_example_is_stored_and_repeats_exactly(examples):
    study = simframe.run(examples / "three-groups.yaml")
    assert (len({result.method for result in study}), study.failures) == (3, ())
    assert all(result.adjusted_pvalue < 0.05 for result in study)
    assert study.config["versions"][study[1].plugin] == study[1].plugin_version
    assert "### 3 tests" in (examples / "three-groups.md").read_text()
    stored = examples / "three-groups.json"
    assert simframe.load(stored).to_dict() == study.to_dict() == simframe.run(stored).to_dict()


def test_synthetic_data_example(examples):
    whole, _, alone, _ = simframe.run(examples / "synthetic-data.yaml")
    assert whole.adjusted_pvalue < 0.05 < alone.pvalue
    assert "no single column does" in whole.explanation.summary


def test_a_failing_method_leaves_the_other_results(command, config, examples):
    done = command("run", config(DATA + "methods: [mmd, energy]\noutputs: [{path: out.json}]"))
    assert (done.status, "mmd failed on penguins.csv: mmd handles 2 samples" in done.err) == (2, True)
    study = simframe.load(examples / "out.json")
    assert ([result.method for result in study], study.failures[0].method) == (["energy"], "mmd")


def test_a_drawn_seed_is_recorded_and_other_versions_are_flagged(config):
    study = simframe.run(config(DATA + "methods: [energy]"))
    with pytest.warns(simframe.SimframeWarning, match="run with simframe-energy 0.0.1"):
        again = simframe.run({**study.config, "versions": {"simframe-energy": "0.0.1"}})
    assert again[0].to_dict() == study[0].to_dict()


def test_selection_by_use_on_a_matrix_with_its_metadata(config):
    data = "format_version: 1\ndata: {files: [microbiome-distances.tsv], metadata: microbiome-metadata.tsv, by: Subject"
    rest = "}\noptions: {distance: precomputed, n_resamples: 19}\nselect: {use: ecology, count: 4}"
    study = simframe.run(config(data + rest))
    assert {result.method for result in study} == {"permanova", "permdisp", "anosim", "mrpp"}
    assert [result.method for result in simframe.run(config(data + ", covariates: [BodySite]" + rest))] == ["permanova"]


def test_selection_respects_shared_options(config):
    study = simframe.run(config(DATA + "select: {count: 3, max_seconds: 1}\noptions: {distance: hamming, null: none}"))
    assert [(result.options["distance"], result.pvalue) for result in study] == [("hamming", None)] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DATA + "method: [energy]", "line 3: unknown key 'method'.*Did you mean 'methods'"),
        (DATA + "methods:\n  - energy\n  - enrgy", "line 5: .*Did you mean 'energy'"),
        (DATA + "methods:\n  - method: mmd\n    bandwith: 2", "line 5: .*Did you mean 'bandwidth'"),
        (DATA + "methods:\n  - {method: energy, distance: gowr}", "line 4: .*Did you mean 'gower'"),
        (DATA + "select:\n  require:\n    - numerc", "line 5: .*Did you mean 'numeric'"),
        (DATA + "select:\n  use: microbiome", "line 4: .*'ecology' or"),
        (DATA + "select: {require: [target]}", "finds no installed method"),
        (DATA + "options:\n  n_resample: 9", "line 4: .*Did you mean 'n_resamples'"),
        (DATA + "options: {scheduler: somewhere}", "no keyword 'scheduler'"),
        (DATA + "adjust: hlom", "line 3: .*Did you mean 'holm'"),
        (DATA + "seed: 1\nseed: 2", "line 4: 'seed' is given twice"),
        (DATA + "outputs:\n  - {path: penguins.csv}", "line 4: .*also an input"),
        (DATA + "outputs:\n  - {path: study.yaml}", "also an input"),
        (DATA.replace("species", "specis"), "line 2: .*Did you mean 'species'"),
        (DATA.replace("penguins", "pengwins"), "line 2: .*Did you mean 'penguins.csv'"),
        (DATA.replace(": 1", ": 2"), "line 1: .*newer"),
        ("data: {files: [a]}", "format_version: 1"),
        ("format_version: 1", "either `data`"),
        (DATA + "seed: [1", "not valid YAML.*line"),
        (DATA + "seed: !!python/object/apply:os.getpid []", "not valid YAML"),
        (DATA + "seed: " + "[" * 100 + "]" * 100, "nested more than 32"),
        (
            "a0: &a0 [1, 1]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 40)),
            "expands to more",
        ),
    ],
)
def test_a_mistake_is_reported_before_any_work(config, monkeypatch, text, message):
    monkeypatch.setattr("simframe._core.job.execute", lambda *_: pytest.fail("work was started"))
    with pytest.raises(simframe.InputError, match=message):
        simframe.run(config(text))
