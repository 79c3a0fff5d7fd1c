"""A result as a paper's methods section would report it."""

from collections.abc import Iterator, Sequence

from simframe.plugin import Result, format_number, hookimpl, manifest_of, printable
from simframe_standard.results.cells import cell

_PURPOSES = {
    "strata": "within the strata of",
    "units": "with rows grouped by",
    "covariates": "adjusting for",
    "weights": "weighted by",
    "counts": "with rows counted by",
}


@hookimpl
def simframe_result(results: Sequence[Result]) -> str:
    references = {result.method: manifest_of("method", result.method).get("reference") for result in results}
    lines = [*dict.fromkeys(map(_sentence, results)), ""]
    lines += [f"{method}: {reference}" for method, reference in references.items() if reference]
    lines.append(f"simframe: The simframe developers. simframe, version {results[0].kernel_version}. Software.")
    return "\n".join(map(printable, lines))


def _sentence(result: Result) -> str:
    *earlier, last = (f"{name} (n = {size})" for name, size in zip(result.samples, result.sizes, strict=True))
    samples = f"{', '.join(earlier)} and {last}"
    software = f"simframe {result.kernel_version}"
    if result.plugin != "simframe-kernel":
        software += f" ({result.plugin} {result.plugin_version})"
    how = "".join(f", {clause}" for clause in _settings(result))
    sentence = f"The samples {samples} were compared by the method {result.method} of {software}{how}."
    return f"{sentence} {_null(result)}" if result.pvalue is not None else sentence


def _settings(result: Result) -> Iterator[str]:
    for name in ("distance", "graph"):
        if isinstance(result.options.get(name), str | dict):
            yield f"on the {name} {cell(result.options[name]).removeprefix('name ')}"
    for role, purpose in _PURPOSES.items():
        if result.data.get(role):
            yield f"{purpose} {cell(result.data[role])}"
    if result.design and result.design["time_block"]:
        yield f"with each series cut into blocks of about {result.design['time_block']} rows"
    if result.options.get("tolerance") is not None:
        yield f"against a tolerance of {result.options['tolerance']}"


def _null(result: Result) -> str:
    assert result.pvalue is not None
    start = f"The p-value of {format_number(result.pvalue, 3)} comes from the {result.null} null distribution"
    if result.enumerated:
        return f"{start}, with all {result.n_resamples} labellings."
    if result.n_resamples:
        return f"{start}, with {result.n_resamples} resamples and the seed {result.seed}."
    return f"{start}."
